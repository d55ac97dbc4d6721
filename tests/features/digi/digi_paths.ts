/** What other digipeaters send, where that differs from ax. An empty path means nothing at all. */
interface Others {
  direwolf?: string;
  aprx?: string;
}

export type PathCase = [heard: string, sent: string, others?: Others];

/** For `--call N0DIG --alias HILL --wide --untraced SP`. */
export const PATHS: PathCase[] = [
  ["N0DIG", "N0DIG*"],
  ["N0DIG-1", ""],
  ["N0DIG,WIDE2-1", "N0DIG*,WIDE2-1"],
  ["N0ONE*,N0DIG,N0TWO", "N0ONE,N0DIG*,N0TWO"],
  ["N0ONE,N0DIG", ""],
  ["N0DIG*", ""],
  ["HILL", "N0DIG*"],
  ["HILL,WIDE2-2", "N0DIG*,WIDE2-2"],
  ["WIDE1-1", "N0DIG*"],
  ["WIDE1-1,HILL", "N0DIG*,HILL"],
  ["WIDE1-1,WIDE2-1", "N0DIG*,WIDE2-1"],
  ["WIDE1-1,WIDE2-2", "N0DIG*,WIDE2-2"],
  ["WIDE2-2", "N0DIG*,WIDE2-1"],
  ["WIDE2-1", "N0DIG*"],
  ["N0ONE*,WIDE2-1", "N0ONE,N0DIG*"],
  ["N0ONE,WIDE1*,WIDE2-2", "N0ONE,WIDE1,N0DIG*,WIDE2-1"],
  ["N0ONE*,WIDE2", ""],
  ["WIDE3-3", "N0DIG*,WIDE3-2"],
  ["N0ONE*,WIDE3-2", "N0ONE,N0DIG*,WIDE3-1"],
  ["WIDE8-1", ""],
  ["RELAY", ""],
  ["TRACE", ""],
  ["TRACE2-2", ""],
  ["WIDE", "", { aprx: "N0DIG*" }],
  ["N0ONE*,WIDE1,WIDE2-1", "", { aprx: "N0ONE,WIDE1,N0DIG*" }],
  ["N0ONE,WIDE2-1", "", { aprx: "N0ONE,WIDE2-1" }],
  ["WIDE2-2,A,B,C,D,E,F,G", "WIDE2-1,A,B,C,D,E,F,G", { aprx: "" }],
  ["SP2-2", "SP2-1", { direwolf: "" }],
  ["SP2-1", "SP2*", { direwolf: "" }],
  ["N0DIG,N0ONE*,WIDE2-1", "", { direwolf: "N0DIG,N0ONE,N0DIG*" }],
  ["WIDE4-4", "N0DIG*", { aprx: "N0DIG,WIDE4-4*" }],
  ["WIDE7-7", "N0DIG*", { aprx: "N0DIG,WIDE7-7*" }],
  ["WIDE7-7,WIDE7-7", "N0DIG*", { direwolf: "N0DIG*,WIDE7-7", aprx: "N0DIG,WIDE7-7,WIDE7-7*" }],
  ["WIDE2-2,WIDE2-2", "N0DIG*", {
    direwolf: "N0DIG*,WIDE2-1,WIDE2-2",
    aprx: "N0DIG*,WIDE2-1,WIDE2-2",
  }],
  ["WIDE1-2", "N0DIG*", { direwolf: "N0DIG*,WIDE1-1", aprx: "N0DIG,WIDE1-2*" }],
  ["WIDE2-7", "N0DIG*", { direwolf: "", aprx: "N0DIG,WIDE2-7*" }],
];

/** For `--call N0DIG --alias HILL --fill-in --preempt`. */
export const PREEMPTED_PATHS: PathCase[] = [
  ["N0ONE,N0DIG", "N0DIG*"],
  ["N0ONE*,N0TWO,N0DIG,N0END", "N0ONE,N0DIG*,N0END"],
  ["N0ONE,N0TWO,HILL,WIDE2-1", "N0DIG*,WIDE2-1"],
  ["WIDE1-1,HILL", "N0DIG*"],
  ["WIDE2-2,N0DIG", "N0DIG*"],
  ["N0ONE,WIDE1-1", ""],
  ["WIDE1-1,WIDE2-1", "N0DIG*,WIDE2-1"],
  ["WIDE2-2", ""],
  ["WIDE2-1", ""],
];
