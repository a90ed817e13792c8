import { expect, onTestFinished, test, vi } from "vitest";
import { awaitEnd, nextPauseMs } from "../../lib/runs/await-end.ts";

vi.mock("node:timers/promises", () => ({ setTimeout: async (ms) => vi.setSystemTime(Date.now() + Math.ceil(ms)) }));

/** The times at which `?wait` reads a run that it has watched from its start. */
function readsUntil(endMs, recent) {
  const times = [0];
  while (times.at(-1) < endMs) times.push(times.at(-1) + nextPauseMs(times.at(-1), times.at(-1), recent));
  return times.slice(1);
}

test("waiting on a loop that is new is late by at most a tenth, and reads under 120 times in its 25 seconds", () => {
  for (const endMs of [30, 300, 3000]) expect(readsUntil(endMs, []).at(-1)).toBeLessThanOrEqual(endMs * 1.1);
  expect(readsUntil(25_000, []).length).toBeLessThan(120);
});

test("waiting on a loop whose runs take a steady time reads a few times, and is late by less than they vary", () => {
  const reads = readsUntil(310, [300, 320, 305]);
  expect(reads.length).toBeLessThan(9);
  expect(reads.at(-1)).toBeLessThanOrEqual(315);
});

test("a run that ends far sooner than its loop's others is still answered promptly", () => {
  expect(readsUntil(40, [60_000]).at(-1)).toBeLessThanOrEqual(5 * 40);
});

/** Waits, on a moved clock, for a run that is parked for `parkedMs` and ends `workMs` after it is woken. */
async function awaitWoken(loopId, parkedMs, workMs) {
  vi.setSystemTime(0);
  onTestFinished(() => vi.useRealTimers());
  const parked = { orgId: "org", loopId, status: "running", createdAt: 0, wakeCount: 0, dueAt: 600_000 };
  const woken = { ...parked, wakeCount: 1, dueAt: parkedMs };
  const ended = { ...parked, wakeCount: 2, dueAt: undefined, status: "succeeded", completedAt: parkedMs + workMs };
  let readsAwake = 0;
  async function reread() {
    if (Date.now() < parkedMs) return parked;
    readsAwake++;
    return Date.now() < ended.completedAt ? woken : ended;
  }
  expect(await awaitEnd({ runs: { reread } }, parked, 25)).toBe(ended);
  return { readsAwake, lateMs: Date.now() - ended.completedAt };
}

test("how long a loop's runs take once woken is learnt apart from how long they were parked", async () => {
  const first = await awaitWoken("steady", 700, 400);
  const second = await awaitWoken("steady", 3000, 400);
  expect(first.readsAwake).toBeGreaterThan(20);
  expect(second.readsAwake).toBeLessThan(5);
  expect(second.lateMs).toBeLessThanOrEqual(2);
  expect(await awaitWoken("another", 700, 400)).toEqual(first);
});
