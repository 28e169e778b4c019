-- What a report reads. Everything here writes to temporary tables only.

-- name: choose
-- The runs to report on, by study. Parameters: a pattern of experiments, and a build of certmin.
CREATE TEMP TABLE chosen AS
SELECT experiment AS study, 0 AS pooled, 0 AS stale, runs.id AS run, problem, problem_id, constants,
  -- A run that never started does not know its size, but others of its problem may.
  coalesce(max(n) OVER (PARTITION BY problem_id, constants),
           CAST(json_extract(constants, '$.n') AS INTEGER), 0) AS n,
  configuration_id, build_id, solver, build, recorded_at
FROM runs
JOIN listings USING (key, repeat)
JOIN builds ON builds.id = build_id
WHERE experiment GLOB ?1 AND (?2 IS NULL OR solver <> 'certmin' OR build = ?2);

-- name: mark_stale
UPDATE chosen SET stale = 1 WHERE rowid IN (
  SELECT id FROM (
    SELECT rowid AS id, build, first_value(build) OVER (
      PARTITION BY pooled, study, solver ORDER BY recorded_at DESC, run DESC) AS newest
    FROM chosen)
  WHERE build <> newest);

-- name: pool
-- Experiments of one variant each, as in a file with a section for each preset, are compared in a
-- study of their own, on the problems that they share.
WITH single AS MATERIALIZED (
  SELECT * FROM chosen WHERE NOT stale AND study IN (
    SELECT study FROM chosen WHERE NOT stale
    GROUP BY study HAVING count(DISTINCT configuration_id) = 1))
INSERT INTO chosen
SELECT '', 1, 0, run, min(problem), problem_id, constants, n, configuration_id, build_id, solver,
  build, recorded_at
FROM single
WHERE problem_id IN (
  SELECT problem_id FROM single GROUP BY problem_id, n HAVING count(DISTINCT configuration_id) > 1)
GROUP BY run;

-- name: studies
SELECT study, pooled, sum(NOT stale), sum(stale) FROM chosen
GROUP BY pooled, study ORDER BY pooled, study COLLATE naturally;

-- name: settings
-- In the order of `setting`. Of another solver's options, only those that we passed mean anything.
SELECT json_patch(json_object('solver', solver, 'build', substr(build, 1, 8)),
  iif(solver = 'certmin', options,
      json_object('eps-f', json_extract(options, '$.eps-f'),
                  'rel-eps-f', json_extract(options, '$.rel-eps-f'),
                  'time-limit', json_extract(options, '$.time-limit'))))
FROM (SELECT DISTINCT setting, configuration_id, solver, build FROM members
      WHERE study = ?1 AND pooled = ?2)
JOIN configurations ON configurations.id = configuration_id
ORDER BY setting;

-- name: runs
-- The repeats of a trial come together.
SELECT run, family, members.n, setting, coalesce(stopped_by, status), status, f_lower, f_upper,
  counters, cpu_seconds, wall_seconds, process_wall_seconds, nullif(peak_memory_bytes, 0),
  assumes_interior,
  (SELECT count(*) FROM verdicts WHERE verdicts.run = members.run AND outcome = 'passed'),
  (SELECT count(*) FROM verdicts WHERE verdicts.run = members.run AND outcome = 'failed'),
  (SELECT measure FROM verdicts
   WHERE verdicts.run = members.run AND name = 'multistart' AND outcome = 'passed'),
  EXISTS (SELECT 1 FROM trace_points WHERE trace_points.run = members.run),
  message
FROM members JOIN runs ON runs.id = members.run
WHERE study = ?1 AND pooled = ?2
ORDER BY family COLLATE naturally, members.n, setting, run;

-- name: problem_text
SELECT text FROM runs JOIN problems ON problems.id = problem_id WHERE runs.id = ?1;

-- name: problem_constants
SELECT constant.key || '=' || constant.value FROM runs, json_each(constants) AS constant
WHERE runs.id = ?1;

-- name: best_point
SELECT value FROM best_points WHERE run = ?1 ORDER BY variable;

-- name: trace_points
SELECT seconds, f_lower, f_upper FROM trace_points WHERE run = ?1 ORDER BY step;

-- name: trace_fates
SELECT fate, count(*) FROM trace_boxes WHERE run = ?1 GROUP BY fate ORDER BY fate;

-- name: trace_frame
-- The hull of the boxes that are bounded.
SELECT min(x_lower), max(x_upper), min(y_lower), max(y_upper) FROM trace_boxes
WHERE run = ?1 AND x_upper - x_lower < 1e150 AND y_upper - y_lower < 1e150;

-- name: trace_boxes
SELECT x_lower, x_upper, y_lower, y_upper FROM trace_boxes WHERE run = ?1 AND fate = ?2;

-- name: verdicts
SELECT name AS "check", sum(outcome = 'passed') AS passed, sum(outcome = 'failed') AS failed,
  sum(outcome = 'skipped') AS skipped
FROM verdicts WHERE run IN (SELECT run FROM members) GROUP BY name ORDER BY name;

-- name: failed_checks
SELECT run, min(family) AS problem, n, name AS "check", detail
FROM members JOIN verdicts USING (run) WHERE outcome = 'failed' GROUP BY run, name;

-- name: provenance
SELECT solver, version, git_commit AS "commit", build, compiler, flags, cpu AS processor,
  group_concat(DISTINCT instruction_set) AS "instruction set",
  min(recorded_at) AS "first run", max(recorded_at) AS "last run", count(*) AS runs
FROM runs JOIN builds ON builds.id = build_id
WHERE runs.id IN (SELECT run FROM members)
GROUP BY build_id ORDER BY max(recorded_at) DESC;

-- name: machine
-- What made certmin's latest run.
SELECT version, compiler, cpu AS processor
FROM members JOIN builds ON builds.id = build_id
WHERE builds.solver = 'certmin' ORDER BY run DESC LIMIT 1;

-- name: processors
SELECT count(DISTINCT cpu) FROM members JOIN builds ON builds.id = build_id
WHERE study = ?1 AND pooled = ?2 AND cpu <> '';
