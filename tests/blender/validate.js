// usage: node validate.js FILE.glb
// Prints the errors and warnings of Khronos's glTF validator, and fails if there are any.
const bytes = new Uint8Array(require("fs").readFileSync(process.argv[2]));
require("gltf-validator").validateBytes(bytes, { maxIssues: 0 }).then(({ issues }) => {
  const faults = issues.messages.filter((message) => message.severity <= 1);
  for (const fault of faults.slice(0, 20)) console.log(fault.code, fault.pointer, fault.message);
  process.exitCode = faults.length > 0 ? 1 : 0;
});
