// usage: node scripts/viewer-picture.js FILE.dmc FRAME OUT.png
// Takes a picture of the viewer that scripts/build-web.sh built. docs/images/viewer.png shows data/flag.
import {launch, newPage} from '../tests/web/browser.js';

const [file, frame, path] = process.argv.slice(2);
const browser = await launch();
try {
  const {page, errors} = await newPage(browser, {viewport: {width: 1000, height: 620}});
  await page.goto(new URL('../build-web/viewer.html', import.meta.url).href);
  await page.setInputFiles('#file', file);
  await page.fill('#scrub', frame);
  await page.locator('#frame-number', {hasText: new RegExp(`\\s${frame}$`)}).waitFor();
  await page.locator('#scrub').blur();
  await page.waitForTimeout(500);
  await page.screenshot({path});
  if (errors.length > 0) throw new Error(errors.join('\n'));
} finally {
  await browser.close();
}
