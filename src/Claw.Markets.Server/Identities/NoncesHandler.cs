using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Identities;

internal sealed class NoncesHandler(CallPipeline pipeline) : INoncesHandler
{
    public ValueTask<HighestNonce> GetAsync(string did, ServerCall call) =>
        pipeline.ReadAsync(async db => new HighestNonce { Nonce = await EventStore.HighestNonceAsync(db, Dids.Normalize(did)) });
}
