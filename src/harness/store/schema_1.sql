-- Format 1 of a certmin database; docs/database.md explains it. This file never changes once
-- released: a later format is another script that starts from this one's tables.

CREATE TABLE problems (
  id INTEGER PRIMARY KEY,
  sha256 TEXT NOT NULL UNIQUE,
  text NOT NULL -- TEXT, or a BLOB if it holds a NUL
);

CREATE TABLE configurations (
  id INTEGER PRIMARY KEY,
  options TEXT NOT NULL UNIQUE -- a JSON object: every option in force, as the command line spells it
);

-- A solver's build on one kind of machine. What is not known is ''.
CREATE TABLE builds (
  id INTEGER PRIMARY KEY,
  solver TEXT NOT NULL,
  version TEXT NOT NULL,
  git_commit TEXT NOT NULL,
  build TEXT NOT NULL, -- changes whenever the solver's code does
  compiler TEXT NOT NULL,
  flags TEXT NOT NULL,
  cpu TEXT NOT NULL,
  UNIQUE (solver, version, git_commit, build, compiler, flags, cpu)
);

CREATE TABLE runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  -- A hash of the problem text, constants, options, solver and build. With `repeat`, it identifies
  -- the run in every database.
  key TEXT NOT NULL,
  repeat INTEGER NOT NULL, -- counts from 1
  problem_id INTEGER NOT NULL REFERENCES problems,
  configuration_id INTEGER NOT NULL REFERENCES configurations,
  build_id INTEGER NOT NULL REFERENCES builds,
  constants TEXT NOT NULL, -- a JSON object: the problem's constants that were replaced
  n INTEGER,               -- the number of variables
  maximize INTEGER NOT NULL,
  recorded_at TEXT NOT NULL, -- ISO 8601, UTC
  -- solved, limit, precision, unbounded or infeasible; or, with no result, crashed or skipped.
  status TEXT NOT NULL,
  stopped_by TEXT,
  message TEXT NOT NULL,
  f_lower REAL,
  f_upper REAL,
  assumes_interior INTEGER,
  coarse INTEGER,
  counters TEXT NOT NULL,  -- a JSON object
  structure TEXT NOT NULL, -- a JSON object: what decomposition found
  instruction_set TEXT,
  cpu_seconds REAL, -- this and the next are of the search alone
  wall_seconds REAL,
  peak_memory_bytes INTEGER,
  process_cpu_seconds REAL, -- this and the next are of the whole process, if the run had its own
  process_wall_seconds REAL,
  UNIQUE (key, repeat)
);

-- The names that a run goes by. One that two experiments ask for is run once, and listed twice.
-- Listings go by key and repeat, so they pass to a run that replaces another.
CREATE TABLE listings (
  key TEXT NOT NULL,
  repeat INTEGER NOT NULL,
  experiment TEXT NOT NULL, -- '' outside any experiment
  problem TEXT NOT NULL,
  PRIMARY KEY (key, repeat, experiment, problem)
) WITHOUT ROWID;

CREATE TABLE verdicts (
  run INTEGER NOT NULL REFERENCES runs,
  name TEXT NOT NULL,
  outcome TEXT NOT NULL, -- passed, failed or skipped
  measure REAL,
  detail TEXT NOT NULL,
  PRIMARY KEY (run, name)
) WITHOUT ROWID;

-- Variables, boxes and steps count from 1.
CREATE TABLE best_points (
  run INTEGER NOT NULL REFERENCES runs,
  variable INTEGER NOT NULL,
  value REAL NOT NULL,
  PRIMARY KEY (run, variable)
) WITHOUT ROWID;

-- Block 0 is the whole problem. Blocks from 1 are independent groups of variables, present only
-- where the product of their minimizers is too large to list.
CREATE TABLE minimizers (
  run INTEGER NOT NULL REFERENCES runs,
  block INTEGER NOT NULL,
  box INTEGER NOT NULL,
  is_unique INTEGER NOT NULL,
  coarse INTEGER NOT NULL, -- said of the block's boxes together
  PRIMARY KEY (run, block, box)
) WITHOUT ROWID;

CREATE TABLE minimizer_sides (
  run INTEGER NOT NULL REFERENCES runs,
  block INTEGER NOT NULL,
  box INTEGER NOT NULL,
  variable INTEGER NOT NULL,
  lower REAL NOT NULL,
  upper REAL NOT NULL,
  PRIMARY KEY (run, block, box, variable)
) WITHOUT ROWID;

CREATE TABLE trace_points (
  run INTEGER NOT NULL REFERENCES runs,
  step INTEGER NOT NULL,
  seconds REAL NOT NULL,
  nodes INTEGER NOT NULL,
  f_lower REAL,
  f_upper REAL,
  PRIMARY KEY (run, step)
) WITHOUT ROWID;

CREATE TABLE trace_boxes (
  run INTEGER NOT NULL REFERENCES runs,
  step INTEGER NOT NULL,
  x_lower REAL NOT NULL,
  x_upper REAL NOT NULL,
  y_lower REAL NOT NULL,
  y_upper REAL NOT NULL,
  fate TEXT NOT NULL, -- the name of the counter that counted the box
  PRIMARY KEY (run, step)
) WITHOUT ROWID;

-- A trigger, because ON DELETE CASCADE is off unless a connection asks for it.
CREATE TRIGGER delete_details AFTER DELETE ON runs BEGIN
  DELETE FROM verdicts WHERE run = old.id;
  DELETE FROM best_points WHERE run = old.id;
  DELETE FROM minimizers WHERE run = old.id;
  DELETE FROM minimizer_sides WHERE run = old.id;
  DELETE FROM trace_points WHERE run = old.id;
  DELETE FROM trace_boxes WHERE run = old.id;
END;

-- How far each run got. Of two records of one run, the one that got further is kept.
CREATE VIEW run_progress AS
SELECT id, CASE
  WHEN status = 'skipped' OR stopped_by = 'interrupt' THEN 1
  WHEN status = 'crashed' THEN 2
  WHEN NOT EXISTS (SELECT 1 FROM verdicts WHERE run = runs.id) THEN 3
  ELSE 4 END AS progress
FROM runs;

-- One flat row for each listing of a run.
CREATE VIEW results AS
SELECT
  runs.id AS run, experiment, listings.problem, n, constants, runs.repeat,
  json_extract(options, '$.preset') AS preset,
  status, stopped_by, f_lower, f_upper,
  json_extract(counters, '$.nodes') AS nodes,
  json_extract(counters, '$.f') AS f,
  json_extract(counters, '$.gradient') AS gradient,
  json_extract(counters, '$.hessian') AS hessian,
  cpu_seconds, wall_seconds, peak_memory_bytes, process_cpu_seconds, process_wall_seconds,
  -- 1 if no check failed, 0 if one did, NULL if none ran.
  (SELECT min(outcome = 'passed') FROM verdicts WHERE run = runs.id AND outcome <> 'skipped')
    AS verified,
  maximize, assumes_interior, coarse, message, options, counters, structure,
  solver, version, git_commit, build, compiler, flags, cpu, instruction_set, recorded_at,
  problems.sha256 AS problem_sha256, runs.key
FROM runs
JOIN listings ON listings.key = runs.key AND listings.repeat = runs.repeat
JOIN problems ON problems.id = problem_id
JOIN configurations ON configurations.id = configuration_id
JOIN builds ON builds.id = build_id;

-- The same, less the runs that a later one repeated with changed code or a changed problem file.
-- Outside an experiment a name such as 'stdin' says little, so there the text must agree too.
CREATE VIEW latest_results AS
SELECT * FROM results
WHERE (run, experiment, problem) IN (
  SELECT run, experiment, problem FROM (
    SELECT run, experiment, problem, rank() OVER (
      PARTITION BY experiment, problem, n, constants, options, repeat, solver,
        CASE experiment WHEN '' THEN problem_sha256 END
      ORDER BY recorded_at DESC, run DESC) AS age
    FROM results)
  WHERE age = 1);
