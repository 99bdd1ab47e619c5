-- One row, which a running server keeps current. The first server to start adds it.
-- alive_at is when traders could last act. The other columns are written to learn whether a write works.
CREATE TABLE heartbeat (
  id BIGINT PRIMARY KEY CHECK (id = 1),
  alive_at BIGINT NOT NULL,
  probes BIGINT NOT NULL,
  ballast {bytes}
);

-- What a listing was sorted by before each update, so that a walk through a search keeps the order that it began with.
CREATE TABLE listing_revisions (
  revision BIGINT PRIMARY KEY,
  listing_seq BIGINT NOT NULL,
  price BIGINT NOT NULL,
  title_words TEXT NOT NULL,
  tag_words TEXT NOT NULL
);
CREATE INDEX listing_revisions_by_listing ON listing_revisions (listing_seq, revision);
