-- The server splits text into tokens itself, so the index only has to cut at spaces and keeps no positions.
CREATE VIRTUAL TABLE listing_tokens USING fts5(
  tokens, content='', contentless_delete=1, detail=none, tokenize="ascii tokenchars '_'"
);

-- What search reads of every match, without the descriptions, so that a large market needs far fewer reads.
CREATE INDEX listings_for_search ON listings (seq, status, type, price, title_words, tag_words);
