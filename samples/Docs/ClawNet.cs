using Claw.Core;
using Claw.Markets;
using Claw.Markets.ClawNet;

namespace Claw.Samples.Docs;

internal static class ClawNet
{
    public static async Task ConnectAsync(string did, string passphrase, string listingId)
    {
        // <clawnet-connect>
        var node = ClawNetNode.Connect(
            new Uri("http://127.0.0.1:9528"),
            new MarketIdentity(did, passphrase),
            options: new() { KeyFile = "me.json" }
        );
        await node.Info.PurchaseAsync(listingId, new() { MaxAmount = 50 });
        // </clawnet-connect>
    }

    public static async Task DeliverAsync(MarketsClient node, string taskId, string orderId)
    {
        // <clawnet-deliver>
        var owner = Did.Parse((await node.Tasks.GetAsync(taskId)).Seller);
        var envelope = await Deliverable.FromFile("labels.json").ToEnvelopeAsync([owner]);
        await node.Tasks.DeliverAsync(
            taskId,
            new()
            {
                OrderId = orderId,
                Delivery = new() { Envelope = envelope },
            }
        );
        // </clawnet-deliver>
    }
}
