-- Search has its index in each server's memory, and follows the rows by their mark of change.
DROP TABLE listing_tokens;
DROP INDEX IF EXISTS listings_for_search;
DROP INDEX listings_by_status;
DROP INDEX listings_by_type;
ALTER TABLE listings DROP COLUMN title_words;
ALTER TABLE listings DROP COLUMN tag_words;
ALTER TABLE listings DROP COLUMN runs;

ALTER TABLE listings ADD COLUMN changed BIGINT;
CREATE INDEX listings_changed ON listings (changed) WHERE changed IS NOT NULL;
ALTER TABLE accounts ADD COLUMN changed BIGINT;
CREATE INDEX accounts_changed ON accounts (changed) WHERE changed IS NOT NULL;

-- The texts are there only when the update changed one of them.
ALTER TABLE listing_revisions DROP COLUMN title_words;
ALTER TABLE listing_revisions DROP COLUMN tag_words;
ALTER TABLE listing_revisions ADD COLUMN title TEXT;
ALTER TABLE listing_revisions ADD COLUMN tags TEXT;
ALTER TABLE listing_revisions ADD COLUMN description TEXT;

-- A trader's standing in search before each change of it.
CREATE TABLE standing_revisions (
  revision BIGINT PRIMARY KEY,
  did TEXT NOT NULL,
  standing BIGINT NOT NULL
);
