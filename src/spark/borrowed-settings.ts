// A session that was joined belongs to another client, whose time zone and other settings must stay its own.
import type { Message, Received } from "./wire.js";

type Config = Readonly<Record<string, string | undefined>>;

/** Sends one operation of a ConfigRequest. */
type Configure = (operation: Message) => Promise<Received>;

export const setting = (config: Config): Message => ({
  1: { 1: Object.entries(config).map(([key, value]) => ({ 1: key, 2: value })) },
});

/** Holds our settings in place while any of our queries runs, and puts the owner's back after the last. */
export class BorrowedSettings {
  private users = 0;
  private owners: Config | undefined;
  /** Changes are made one after another. */
  private changing = Promise.resolve();

  constructor(
    private readonly ours: Config,
    private readonly configure: Configure,
  ) {}

  /** Each call needs a `giveBack()`, even if it fails. */
  borrow(): Promise<void> {
    this.users++;
    return this.next(async () => {
      this.owners ??= await this.read();
      await this.configure(setting(this.ours));
    });
  }

  /** With `all`, for every query. If it fails, the next call tries again. */
  giveBack(all = false): Promise<void> {
    this.users = all ? 0 : Math.max(0, this.users - 1);
    return this.next(async () => {
      if (this.users > 0 || !this.owners) return;
      const entries = Object.entries(this.owners);
      const unset = entries.filter(([, value]) => value === undefined).map(([key]) => key);
      await this.configure(setting(Object.fromEntries(entries.filter(([key]) => !unset.includes(key)))));
      if (unset.length > 0) await this.configure({ 6: { 1: unset } });
      this.owners = undefined;
    }).catch(() => {});
  }

  private async read(): Promise<Config> {
    const pairs = (await this.configure({ 4: { 1: Object.keys(this.ours) } })).messages(2);
    return Object.fromEntries(pairs.map((pair) => [pair.text(1), pair.has(2) ? pair.text(2) : undefined]));
  }

  private next(change: () => Promise<void>): Promise<void> {
    const changed = this.changing.then(change);
    this.changing = changed.catch(() => {});
    return changed;
  }
}
