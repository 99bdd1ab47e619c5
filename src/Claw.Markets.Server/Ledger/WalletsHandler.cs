using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Ledger;

internal sealed class WalletsHandler(CallPipeline pipeline) : IWalletsHandler
{
    public ValueTask<Wallet> GetAsync(string did, ServerCall call) =>
        pipeline.ReadAsync(db => WalletStore.GetAsync(db, Dids.Normalize(did)));
}
