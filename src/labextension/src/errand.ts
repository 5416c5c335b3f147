import type { ISessionContext } from "@jupyterlab/apputils";
import { Signal } from "@lumino/signaling";

import { pythonKernel } from "./kernel";

const LONGEST_PAUSE = 5000;

/** Work for a kernel's spare time. However often it is asked for, it runs once, when the kernel is idle. */
export class Errand {
  private wanted = false;
  private timer = 0;
  private took = 0;

  /** `pause` is in milliseconds. It grows when the work is slow, so that the kernel stays free for the user. */
  constructor(
    private session: ISessionContext,
    private pause: number,
    private work: () => Promise<void>,
  ) {
    session.statusChanged.connect(() => this.wait(), this);
    session.connectionStatusChanged.connect(() => this.wait(), this);
  }

  request(): void {
    this.wanted = true;
    this.wait();
  }

  dispose(): void {
    this.wanted = false;
    window.clearTimeout(this.timer);
    Signal.clearData(this);
  }

  private wait(): void {
    window.clearTimeout(this.timer);
    if (this.wanted) {
      this.timer = window.setTimeout(() => void this.run(), Math.max(this.pause, Math.min(this.took, LONGEST_PAUSE)));
    }
  }

  private async run(): Promise<void> {
    const kernel = pythonKernel(this.session);
    if (kernel?.status === "idle" && kernel.connectionStatus === "connected") {
      this.wanted = false;
      const start = performance.now();
      await this.work();
      this.took = performance.now() - start;
    }
  }
}
