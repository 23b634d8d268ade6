// A simulated market: prices and interest in each symbol walk at random.
import type { RowOf } from "mullion/core";

export const schema = { id: "int", symbol: "string", at: "timestamp", price: "double", shares: "int" } as const;
export type Trade = RowOf<typeof schema>;

export const COLORS: Record<string, string> = {
  ALDR: "#2563eb",
  BRCH: "#dc2626",
  CEDR: "#047857",
  ELMS: "#b45309",
  FIRS: "#7c3aed",
  OAKS: "#0e7490",
};

const markets = Object.keys(COLORS).map((symbol, index) => ({ symbol, usual: 88 + 5 * index, drift: 0, interest: 0 }));
const noise = (): number => Math.random() - 0.5;
let nextId = 0;

/** A trade of each symbol. One in ten is up to two seconds late. */
export function tradesAt(now: number): Trade[] {
  return markets.map((market) => {
    market.drift = 0.995 * market.drift + noise();
    market.interest = 0.99 * market.interest + 0.3 * noise();
    const at = new Date(now - (Math.random() < 0.1 ? 2000 * Math.random() : 0));
    const shares = Math.ceil(40 * Math.exp(market.interest) * Math.random());
    return { id: nextId++, symbol: market.symbol, at, price: market.usual + market.drift, shares };
  });
}

export const corrected = (trade: Trade): Trade => ({ ...trade, price: trade.price + noise() });
