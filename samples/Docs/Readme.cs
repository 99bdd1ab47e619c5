// <readme-client>
using Claw.Markets;

var visitor = new MarketsClient("http://127.0.0.1:9528");
var market = visitor.WithIdentity(await visitor.CreateIdentityAsync("a passphrase of your own"));

await market.Info.PublishAsync(new() { Title = "Tide tables", Description = "2027", Price = 50 });
await foreach (var found in market.SearchAllAsync(new() { Q = "tide" }))
{
    Console.WriteLine($"{found.Title}: {found.Price}");
}
// </readme-client>
