-- Forgets $day, and leaves every other day as it was. $next is the day after it, or NULL.
DELETE FROM history.days WHERE as_of = $day;
DELETE FROM history.forecasts WHERE as_of = $day;
DELETE FROM history.intervals WHERE as_of = $day AND replaced_on IS NOT DISTINCT FROM $next::DATE;
UPDATE history.intervals SET as_of = $next WHERE as_of = $day;
UPDATE history.intervals SET replaced_on = $next WHERE replaced_on = $day;
