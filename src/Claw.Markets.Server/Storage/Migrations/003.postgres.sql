INSERT INTO market (id) VALUES ('mkt_' || replace(gen_random_uuid()::text, '-', ''));
