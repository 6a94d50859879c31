SELECT message FROM ops.data_quality WHERE check_name = $shortfall ORDER BY affected DESC, message
