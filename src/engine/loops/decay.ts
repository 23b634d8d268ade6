// Exponentially weighted moments. O(n). The fold can be resumed, as those of `running.ts` can.
import { type Bytes, bit, type Floats, type Ints, type int } from "./portable.js";

/**
 * Before each value, the older ones keep `fading[i]` of their weight, or else `1 − alpha`. With `adjust` a new value
 * weighs 1. Without it, the older ones weigh 1 in all before they fade, and the new one `alpha` or what has faded.
 * The variance is the unbiased one, which exists once two values have weight. Nothing is subtracted from it.
 */
export function runWeightedMoments(
  values: Floats,
  seen: Bytes | null,
  fading: Floats | null,
  alpha: number,
  adjust: boolean,
  agesAtNulls: boolean,
  partitions: Ints,
  count: int,
  state: Floats,
  means: Floats,
  variances: Floats,
  varies: Bytes,
): void {
  let weight = state[0];
  let mean = state[1];
  let spread = state[2];
  // The chance that two draws by weight give different rows, which corrects the bias of `spread`.
  let pairs = state[3];
  for (let partition = 0; partition < count; partition++) {
    if (partition > 0) {
      weight = 0;
      pairs = 0;
    }
    const end = partitions[partition + 1];
    for (let i = partitions[partition]; i < end; i++) {
      if (seen === null || seen[i] !== 0) {
        const kept = fading === null ? 1 - alpha : fading[i];
        const older = weight > 0 ? weight * kept : 0.0;
        if (older === 0) {
          mean = values[i];
          spread = 0;
          pairs = 0;
          weight = 1;
        } else {
          const own = adjust ? 1.0 : fading === null ? alpha : 1 - kept;
          const olderShare = older / (older + own);
          const ownShare = own / (older + own);
          const step = values[i] - mean;
          // The two products round, so a value that equals the mean would move it.
          if (values[i] !== mean) mean = olderShare * mean + ownShare * values[i];
          spread = olderShare * (spread + ownShare * step * step);
          pairs = olderShare * (olderShare * pairs + 2 * ownShare);
          weight = adjust ? older + own : 1.0;
        }
      } else if (agesAtNulls) weight *= 1 - alpha;
      means[i] = mean;
      variances[i] = pairs > 0 ? spread / pairs : 0.0;
      varies[i] = bit(pairs > 0);
    }
  }
  state[0] = weight;
  state[1] = mean;
  state[2] = spread;
  state[3] = pairs;
}
