using System.Text.Json;

namespace Claw.Markets.Mcp.Tests;

public class TypeScriptClientTests : MarketTest
{
    [SkippableTheory]
    [InlineData("stdio")]
    [InlineData("http")]
    public async Task The_official_client_completes_a_trade_in_each_market(string transport)
    {
        var seller = await Market.NewTraderAsync(Passphrase);
        var info = ClawAsAgent(
            "trade.mjs",
            transport,
            ClawProcess.Executable,
            JsonSerializer.Serialize(new[] { OwnDid, seller.Identity.Did.ToString() })
        );
        (info.FileName, info.WorkingDirectory) = ("node", Node.Folder);

        var result = await ClawProcess.RunAsync(info);

        Assert.True(result.ExitCode == 0, result.Error);
        var wallet = await Own.Wallets.GetAsync(OwnDid);
        Assert.Equal((10_000 - 50 - 80 - 5, 0), (wallet.Available, wallet.Locked));
    }
}
