// Many of these tests wait for a real timer or a database, so more of them than cores can run at once.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
