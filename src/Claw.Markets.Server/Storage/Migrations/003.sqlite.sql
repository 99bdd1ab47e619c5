INSERT INTO market (id) VALUES ('mkt_' || lower(hex(randomblob(16))));
