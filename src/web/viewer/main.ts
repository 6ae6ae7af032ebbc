// Takes files from the user, and starts the page. index.html loads the scripts that it shares with the report.
import {Viewer} from './viewer.js';

const viewer = new Viewer();
const picker = control('file');

byId('open').addEventListener('click', () => picker.click());
picker.addEventListener('change', () => {
  if (picker.files?.[0]) viewer.open(picker.files[0]);
  picker.value = '';  // So that the same file can be chosen again once it has been rewritten.
});
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  if (event.dataTransfer?.files[0]) viewer.open(event.dataTransfer.files[0]);
});
