using System.Text.Json.Nodes;

namespace Claw.Markets.Tests.ClawNet;

public class ReleasedStateTests : NodeTrades
{
    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task A_released_state_file_gives_its_nonce_order_subscription_bid_and_lease(string version)
    {
        var release = new Release(version);
        var stored = Directory.GetFiles(release.PathOf("clawnet")).Single();
        Folder.Write("state/" + Path.GetFileName(stored), await File.ReadAllTextAsync(stored));
        var nextNonce = (long)JsonNode.Parse(await File.ReadAllTextAsync(stored))["nextNonce"];
        var did = "did:claw:" + Path.GetFileNameWithoutExtension(stored);
        var trader = Connect(did, new() { StateFolder = Folder.PathOf("state") }, Release.Passphrase);

        await trader.Info.ConfirmAsync("info-1");
        var sent = Node.Writes.Single().Body;
        Assert.Equal(
            ("order-1", "50", "payment-1", nextNonce),
            ((string)sent["orderId"], (string)sent["amount"], (string)sent["prev"], (long)sent["nonce"])
        );

        Assert.Equal("sub-1", (await trader.Info.UnsubscribeAsync("info-1")).SubscriptionId);
        var closedBid = await Assert.ThrowsAsync<MarketsException>(() => trader.Tasks.WithdrawBidAsync("task-1", "bid-1"));
        var endedLease = await Assert.ThrowsAsync<MarketsException>(() => trader.Capabilities.PauseLeaseAsync("lease-1"));
        Assert.Equal((MarketsErrorCode.BidNotAllowed, MarketsErrorCode.LeaseInvalidState), (closedBid.Code, endedLease.Code));
    }
}
