// scripts/check-packages.sh builds this on the packed client, also ahead of time, and runs it against a market.
using Claw.Core;
using Claw.Markets;

var market = new MarketsClient(args[0]);
var seller = market.WithIdentity(await market.CreateIdentityAsync("the seller's passphrase"));
var buyer = market.WithIdentity(await market.CreateIdentityAsync("the buyer's passphrase"));

var listing = await seller.Info.PublishAsync(
    new()
    {
        Title = "Tide tables",
        Description = "2027",
        Price = 50,
    }
);
var order = await buyer.Info.PurchaseAsync(listing.ListingId);
await seller.DeliverAsync(order.OrderId, Deliverable.FromText("High water at 06:12"));
var delivery = await buyer.ReceiveAsync(order.OrderId);
await buyer.Info.ConfirmAsync(listing.ListingId);

using var key = SigningKey.Create();
using var reopened = KeyFile.Parse(KeyFile.Create(key, "a key's passphrase", new(1, 8, 1)).ToJson()).Unlock("a key's passphrase");
new EnvelopeDraft { Name = "note" }
    .Inline("signed here"u8.ToArray())
    .Sign(reopened, order.OrderId)
    .Verify()
    .ThrowIfInvalid();

Console.WriteLine($"Read '{delivery.Text}' for {order.Amount} tokens.");
