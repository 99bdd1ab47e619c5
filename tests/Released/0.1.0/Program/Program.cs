// A user's program, as written against release 0.1.0. Every later release must compile and run it unchanged.
using Released;

await MarketUse.TradeAsync();
await MarketUse.HostAsync();
await MarketUse.GiveToolsAsync();
EnvelopeUse.Run();
await GeneratedUse.RunAsync();
Console.WriteLine($"{Expect.Count} expectations held");
