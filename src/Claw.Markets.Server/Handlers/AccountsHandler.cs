using Claw.Markets.Server.Identities;
using Claw.Markets.Server.Records;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Handlers;

/// <summary>What the market keeps for each identity: its wallet, its nonces and its inbox.</summary>
internal sealed class AccountsHandler(Desk desk, Database database) : IWalletsHandler, INoncesHandler, IInboxHandler
{
    ValueTask<Wallet> IWalletsHandler.GetAsync(string did, ServerCall call) => desk.ReadAsync(db => Wallets.GetAsync(db, Dids.Normalize(did)));

    ValueTask<HighestNonce> INoncesHandler.GetAsync(string did, ServerCall call) =>
        desk.ReadAsync(async db => new HighestNonce { Nonce = await db.NumberAsync("SELECT MAX(nonce) FROM events WHERE did = $1", Dids.Normalize(did)) });

    public async ValueTask<Inbox> ReadAsync(InboxQuery body, ServerCall call)
    {
        var caller = await desk.AuthenticateAsync(call);
        return await database.Wakeups.PollAsync<Inbox>(caller.Did, TimeSpan.FromSeconds(body.WaitSeconds), LookAsync, call.CancellationToken);

        async ValueTask<Sighting<Inbox>> LookAsync()
        {
            var notices = await desk.ReadAsync(db => Notices.AfterAsync(db, caller.Did, body.After, body.Limit));
            return new(new() { Notices = notices, Cursor = notices is [.., var last] ? last.Cursor : body.After }, Done: notices.Count > 0);
        }
    }
}
