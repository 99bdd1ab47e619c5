using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Traders;

internal sealed class TradersHandler(CallPipeline pipeline) : ITradersHandler
{
    public ValueTask<TraderRecord> GetAsync(string did, ServerCall call) =>
        pipeline.ReadAsync(db => TraderStore.GetAsync(db, Dids.Normalize(did)));
}
