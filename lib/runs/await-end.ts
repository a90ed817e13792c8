import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { hasEnded, type Run } from "../model/run.ts";
import type { Store } from "../store/store.ts";

const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 500;
/** A pause is this part of the time waited so far, so the answer is never late by more than that part. */
const PAUSE_RATIO = 0.1;
/** The same while the stretch is shorter than any of the latest of its kind. */
const EARLY_PAUSE_RATIO = 4;
const REMEMBERED = { loops: 1000, runs: 8 };

/** How long the latest stretches of each kind took to end their runs, which says when a read is worth making. */
const durations = new LRUCache<string, number[]>({ max: REMEMBERED.loops });

/**
 * A run's time since its trigger or, if it has been woken, since then. Those follow from the loop's code, whereas the
 * time until a scan or an event says nothing of the next run. Waking makes a run due at once, until it parks again.
 */
function stretchOf({ orgId, loopId, wakeCount, createdAt, dueAt }: Run, now: number): { kind?: string; start: number } {
  if (wakeCount === 0) return { kind: `${orgId}/${loopId}`, start: createdAt };
  return dueAt !== undefined && dueAt <= now ? { kind: `${orgId}/${loopId}/woken`, start: dueAt } : { start: now };
}

export function nextPauseMs(waitedMs: number, ageMs: number, recent: number[]): number {
  const [quickest, slowest] = [Math.min(...recent), Math.max(...recent)];
  let pause = waitedMs * PAUSE_RATIO;
  if (recent.length > 0 && ageMs < quickest) pause = Math.min(quickest - ageMs, ageMs * EARLY_PAUSE_RATIO);
  else if (ageMs < slowest) pause = Math.min(pause, (slowest - quickest) / 4);
  return Math.min(Math.max(pause, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
}

/** The run once it has ended, or as it is when the time is up. */
export async function awaitEnd(store: Store, known: Run, seconds: number): Promise<Run> {
  if (hasEnded(known) || seconds === 0) return known;
  const deadline = Date.now() + seconds * 1000;
  let since = Date.now();
  let run = known;
  for (let now = since; !hasEnded(run) && now < deadline; now = Date.now()) {
    const before = run;
    const { kind, start } = stretchOf(run, now);
    const recent = (kind && durations.get(kind)) || [];
    await sleep(Math.min(nextPauseMs(now - since, now - start, recent), deadline - now));
    run = await store.runs.reread(run);
    // Ending raises the count by one, so any more is a wake-up that began another stretch.
    if (kind && run.completedAt !== undefined && run.wakeCount === before.wakeCount + 1) {
      durations.set(kind, [run.completedAt - start, ...(durations.get(kind) ?? [])].slice(0, REMEMBERED.runs));
    }
    // A run that has been woken may end at any moment.
    if (run.wakeCount !== before.wakeCount) since = Date.now();
  }
  return run;
}
