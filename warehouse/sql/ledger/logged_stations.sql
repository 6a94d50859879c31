UPDATE newest SET station = best FROM ({best}) WHERE station = name;

UPDATE newest
SET station = registered.name
FROM (SELECT name, {look} AS look FROM (SELECT DISTINCT station AS name FROM newest)) AS logged
JOIN (SELECT name, {look} AS look FROM (SELECT DISTINCT station AS name FROM core.assets))
    AS registered USING (look)
WHERE station = logged.name AND logged.name != registered.name;
