/** Requests to `errprop.notebook.requests`, which leave no count, history entry or variable behind. */

import type { ISessionContext } from "@jupyterlab/apputils";
import type { Kernel, KernelMessage } from "@jupyterlab/services";

/** Something to underline. The offsets count UTF-16 units from the start of the cell. */
export interface Problem {
  from: number;
  to: number;
  severity: "error" | "warning";
  cause: string;
  fix: string;
}

export interface Row {
  name: string;
  figure: string;
  description: string;
  /** A method's name, "input", "fitted", "unchecked" or "some-rows-in-doubt". */
  verdict: string;
  reason: string;
  place: { cell: string; line: number } | null;
}

type Cells = [id: string, source: string][];

interface Requests {
  load: [object, null];
  check: [{ source: string; cells: Cells }, Problem[]];
  quantities: [{ cells: Cells; start: number }, { rows: Row[]; total: number }];
  settle: [{ name: string }, string | null];
  report: [{ notebook: string; output: string; depth: string | null }, string | null];
}

/** "missing": the kernel cannot import errprop. "unanswered": it is absent, restarted, or failed. */
export type Reply<Value> = { value: Value } | "missing" | "unanswered";

type Evaluated = { status: "ok"; data: { "application/json"?: unknown } } | { status: "error"; ename: string };

export function pythonKernel(session: ISessionContext): Kernel.IKernelConnection | null {
  const kernel = session.session?.kernel;
  const language = kernel && session.specsManager.specs?.kernelspecs[kernel.name]?.language;
  return kernel && kernel.status !== "dead" && language?.toLowerCase() === "python" ? kernel : null;
}

/** The request is sent before this returns, so it is ahead of whatever the caller sends next. */
export async function ask<Name extends keyof Requests>(
  session: ISessionContext,
  name: Name,
  parameters: Requests[Name][0],
): Promise<Reply<Requests[Name][1]>> {
  const literal = JSON.stringify(JSON.stringify(parameters)); // a JSON string is a Python string too
  const answer = `__import__("errprop.notebook.requests", fromlist=["answer"]).answer("${name}", ${literal})`;
  const request = { code: "", silent: true, store_history: false, stop_on_error: false, user_expressions: { answer } };
  let reply: KernelMessage.IExecuteReplyMsg | undefined;
  try {
    reply = await pythonKernel(session)?.requestExecute(request).done;
  } catch {
    return "unanswered"; // a restart cancels what was waiting
  }
  const found = reply?.content.status === "ok" ? (reply.content.user_expressions.answer as Evaluated) : undefined;
  if (found?.status === "ok") {
    return (found.data["application/json"] as Reply<Requests[Name][1]> | undefined) ?? "unanswered";
  }
  return found?.ename === "ModuleNotFoundError" ? "missing" : "unanswered";
}

/** Call back whenever the kernel loses all that it held. */
export function onKernelLost(session: ISessionContext, owner: object, callback: () => void): void {
  session.kernelChanged.connect(() => callback(), owner);
  session.statusChanged.connect((_, status) => {
    if (["restarting", "autorestarting", "dead"].includes(status)) {
      callback();
    }
  }, owner);
}

/** Call back whenever the kernel starts on a user's code, from any client. Silent requests are not announced. */
export function onExecution(session: ISessionContext, owner: object, callback: () => void): void {
  session.iopubMessage.connect((_, message) => {
    if (message.header.msg_type === "execute_input") {
      callback();
    }
  }, owner);
}
