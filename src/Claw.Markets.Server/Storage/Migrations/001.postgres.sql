CREATE TABLE listing_tokens (
  seq BIGINT PRIMARY KEY,
  tokens TEXT[] COLLATE "C" NOT NULL
);

-- Every search scans the pending list, so it is kept short.
CREATE INDEX listing_tokens_by_token ON listing_tokens USING gin (tokens) WITH (gin_pending_list_limit = 64);
