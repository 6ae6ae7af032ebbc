#!/bin/bash
# Builds the npm package, checks all JavaScript and TypeScript, and tests the package in Node.js and Chromium.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh web browser
scripts/build-web.sh "$@"

# The tests run in a project of their own that has installed the tarball, as a user's would.
project=build-web/project
rm -rf $project
cp -r tests/web $project
echo '{"type": "module"}' >$project/package.json
(cd $project && npm install --offline --no-audit --no-fund --silent ../dynmesh-*.tgz)

export PATH=$PWD/node_modules/.bin:$PATH
(eslint --max-warnings 0 && tsc --project src/report/page && tsc --project $project) &
checks=$!
status=0
node --test --test-reporter=spec $project/*.test.js || status=$?
wait $checks
exit $status
