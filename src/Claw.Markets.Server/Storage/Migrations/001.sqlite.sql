-- The server splits text into tokens itself, so the index only has to cut at spaces and keeps no positions.
CREATE VIRTUAL TABLE listing_tokens USING fts5(
  tokens, content='', contentless_delete=1, detail=none, tokenize="ascii tokenchars '_'"
);
