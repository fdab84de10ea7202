import { assertEquals } from "@std/assert";
import { parseApproximateDate } from "../../src/format/date/approxidate.ts";
import { localDate, parseDate } from "../../src/format/date/parse.ts";
import { dateFormatter } from "../../src/format/date/display.ts";
import { gitIsBefore, withoutRewordings } from "../support/git_version.ts";
import { Sandbox } from "../support/sandbox.ts";

const NOW = 1700000000;
const TZ = Intl.DateTimeFormat().resolvedOptions().timeZone;
const lines = (text) => text.trim().split(/\s*\n\s*/);

Deno.test("exact dates are read as git reads them", async () => {
  using box = new Sandbox();
  for (
    const text of lines(`
    1112911993 +0200
    @1112911993 -0530
    @5 +0000
    1112911993
    Thu, 07 Apr 2005 22:13:13 +0200
    7 April 2005 22:13 PST
    Thu Apr 7 22:13:13 2005 -0000
    Thu Apr  7 22:13:13 CEST 2005
    2005-04-07T22:13:13
    2005-04-07T22:13:13Z
    2005-04-07T22:13:13.019+05:30
    2005-04-07 22:13:13 -08
    20050407T221313Z
    2005.04.07 22:13:13
    04/07/2005 10:13:13 PM
    07.04.2005 22:13:13
    13/04/2005 12:00 am
    2005-04-07
    2005-13-45 22:13:13
    yesterday`)
  ) {
    const git = await box.withEnv({ TZ, GIT_AUTHOR_DATE: text }).tryGit("var", "GIT_AUTHOR_IDENT");
    const date = parseDate(text);
    assertEquals(
      date && `${date.timestamp} ${date.timezone}`,
      /> (.*)/.exec(git.stdout)?.[1],
      text,
    );
  }
});

Deno.test("approximate dates are read as git reads them", async () => {
  using box = new Sandbox();
  const repo = (await box.repo()).withEnv({ TZ, GIT_TEST_DATE_NOW: `${NOW}` });
  const texts = lines(`
    now
    yesterday
    yesterday noon
    midnight
    yesterday 10:30
    5pm
    6am yesterday
    10 seconds ago
    3.hours.ago
    2 days ago
    two weeks ago
    1 month 2 days ago
    13 months ago
    last year
    last friday
    last tuesday
    Jan 5
    December 6th
    5 March 2019
    2020-01-31
    01/31/2020
    2020-01-31 12:00:05 +0100
    never`);
  // Newer git takes "today" for midnight.
  if (gitIsBefore("2.40")) texts.push("today");
  const answers = lines(await repo.git("rev-parse", ...texts.map((text) => `--since=${text}`)));
  assertEquals(
    texts.map((text) => [text, `--max-age=${parseApproximateDate(text, new Date(NOW * 1000))}`]),
    texts.map((text, i) => [text, answers[i]]),
  );
  assertEquals(parseApproximateDate("2 fortnights ago"), undefined);
});

Deno.test("dates are shown as git shows them", async () => {
  using box = new Sandbox();
  const repo = (await box.repo()).withEnv({ TZ, GIT_TEST_DATE_NOW: `${NOW}` });
  const dates = Array.from({ length: 90 }, (_, i) => ({
    timestamp: NOW + 3 - Math.floor(1.265 ** i),
    timezone: ["+0000", "-0800", "+0530", "-0030"][i % 4],
  }));
  const commit = ({ timestamp, timezone }) =>
    `commit refs/heads/main\ncommitter A <a@b> ${timestamp} ${timezone}\ndata 0\n`;
  await repo.exec(["git", "fast-import", "--quiet"], {
    input: dates.toReversed().map(commit).join("\n"),
  });
  const styles = "default relative human iso iso-strict rfc short raw unix local iso-local".split(
    " ",
  );
  for (
    const style of [
      ...styles,
      "format:%a %A %b %B %c %d %-d %D %e %F %H %I %j %m %M %p %r %S %u %y %z %%",
    ]
  ) {
    const format = dateFormatter(style, localDate(new Date(NOW * 1000)));
    const expected = await repo.git("log", "--format=%cd", `--date=${style}`);
    assertEquals(
      dates.map((date) => `${format(date)}\n`).join(""),
      withoutRewordings(expected),
      style,
    );
  }
});
