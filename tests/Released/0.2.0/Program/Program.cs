// A user's program, as written against release 0.2.0. Every later release must compile and run it unchanged.
using Released;

await MarketUse.RunAsync();
await GeneratedUse.RunAsync();
Console.WriteLine($"{Expect.Count} expectations held");
