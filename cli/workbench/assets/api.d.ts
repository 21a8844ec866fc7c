// What the server sends. requests.py declares what it takes, and a test holds the fields of both ends equal.

interface Task {
  name: string;
  description: string;
  when?: string;
  split?: Record<string, number>;
  needs?: string[];
  tools?: string[];
  uses?: Record<string, number>;
  columns?: Record<string, string>;
  stations?: string[];
  barred?: string[];
}

interface Line {
  sizes: string;
  models: string[];
  demand: number[] | null;
  tasks: Task[];
  measures: { name: string; limits: (number | null)[] }[];
  installed: string[][];
  after: number[][];
  stations: string[];
  sides: string[];
  layout: "straight" | "u" | "two-sided";
  isOpen: boolean;
  perModel: boolean;
  takt: number | null;
  interval: number | null;
  operators: number | null;
  workers: { name: string; time_factor: number; skills: string[]; station: string | null; absent: boolean }[];
  sequenced: boolean;
  moving: boolean;
  day: any;
  objectives: { name: string; label: string; meaning: string }[];
  asked: string[];
  today: { label: string; name: string; caveat: string } | null;
  hasToday: boolean;
}

/** Without a task, it is setups or waiting. `was` is today's station, if that is another. */
interface Block {
  time: number;
  task?: number;
  side?: number;
  was?: number;
}

interface Place {
  name: string;
  crew: number;
  load: number;
  over: boolean;
  peak: number;
  heaviest: number;
  window: number;
  utility: number | null;
  worker: string | null;
  blocks: Block[];
  amounts: number[];
}

/** `alike` counts the further models that break the rule there. */
interface Breach {
  rule: string;
  message: string;
  amount: number;
  stations: string[];
  side: string | null;
  tasks: string[];
  positions: number[];
  model: string | null;
  worker: string | null;
  alike: number;
}

interface Figure {
  label: string;
  meaning: string;
  kind: "objective" | "count" | "ratio";
  value: number | null;
  today: number | null;
}

interface Plan {
  figures: Figure[];
  breaches: Breach[];
  broken: number;
  pins: { tasks: string[]; stations: string[]; positions: number[] };
  board: { pace: number; limits: { label: string; value: number }[]; places: Place[] } | null;
  launches: { sequence: number[]; orders: number[] | null; moved: number[]; late?: number[]; changes: number; rules: { excess: number; crowded: number[] }[] };
}

/** `line` is null when the tab has the one with that key already. */
interface State {
  page: "start" | "line" | "other";
  revision: string;
  name: string;
  kind: string;
  folder: string;
  reading: string[];
  hasRun?: boolean;
  label: string;
  notes: string[];
  undo: string | false;
  redo: string | null;
  lineKey: string;
  line: Line | null;
  model: number | null;
  plan: Plan;
}

interface Target {
  station: number;
  side: number;
  verdict: "fits" | "full" | "barred" | "untried";
  reason: string;
  load?: number;
}

interface Job {
  name: "optimise" | "repair" | "explain" | "simulate";
  status: "running" | "done" | "stopped" | "failed";
  revision: string;
  line: string;
  offers: boolean;
  stopping: boolean;
  seconds?: number;
  limit?: number;
  notice?: string | null;
  error?: string;
  verdict?: string;
  moves?: string[];
  values?: number[][];
  objectives?: string[];
  feasible?: boolean;
  result?: any;
}

type Edit =
  | { do: "move task"; task: string; station: number; side?: number | null; index?: number | null; model?: number | null }
  | { do: "move worker"; worker: string; place: number | null }
  | { do: "move order"; position: number; to: number }
  | { do: "pin" | "unpin"; tasks?: string[]; stations?: string[]; positions?: number[] }
  | { do: "change line"; takt?: number | null; launch_interval?: number; stations?: number | null; operators?: number | null; demand?: Record<string, number>; absent?: string[]; objectives?: string[] }
  | { do: "undo" | "redo" | "make today" | "back to today" | "take result" }
  | { do: "take plan"; values: number[] }
  | { do: "take change"; answer: number; change: number }
  | { do: "open scenario"; name: string };

/** What is selected or dragged: a task, a place, a worker or a position, by its number. */
interface Thing {
  kind: "task" | "place" | "worker" | "position";
  at: number;
}
