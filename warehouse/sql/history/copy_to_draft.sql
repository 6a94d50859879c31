-- The history as it would stand had nothing after $through been run.
INSERT INTO marts.forecast_history BY NAME
FROM history.forecasts WHERE as_of <= $through;

INSERT INTO marts.interval_history BY NAME
SELECT * REPLACE (if(replaced_on <= $through, replaced_on, NULL) AS replaced_on)
FROM history.intervals WHERE as_of <= $through;
