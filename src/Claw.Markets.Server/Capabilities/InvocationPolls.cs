using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Capabilities;

/// <summary>Joins a consumer who waits for an answer to a provider who waits for work, on whichever servers they are.</summary>
internal sealed class InvocationPolls(Database database, TimeProvider clock)
{
    /// <summary>How long after a poll a provider still counts as present: at least this, and at most twice this.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan ShortestNap = TimeSpan.FromMilliseconds(20);

    public static async ValueTask<DateTimeOffset> ProviderPresentUntilAsync(Session db, string listingId) =>
        DateTimeOffset.FromUnixTimeMilliseconds(
            await db.NumberAsync("SELECT present_until FROM providers WHERE listing_id = $1", listingId)
        );

    public async ValueTask<Invocation?> TakeAsync(string listingId, TimeSpan wait, TimeSpan hold, CancellationToken cancellationToken)
    {
        await MarkPresentAsync(listingId, clock.GetUtcNow() + wait + Grace);
        return await database.LongPolls.PollAsync<Invocation?>(listingId, wait, LookAsync, cancellationToken);

        async ValueTask<PollResult<Invocation?>> LookAsync()
        {
            var now = clock.GetUtcNow();
            var offerAt = await database.ReadAsync(db => InvocationStore.NextOfferAsync(db, listingId));
            if (offerAt is null || offerAt > now)
            {
                return new(null, Done: false, LookAgainIn: offerAt - now);
            }

            // When another poll wins it, that one's hold decides when to look next.
            var taken = await database.WriteAsync(db => InvocationStore.TakeAsync(db, listingId, now, hold));
            return new(taken, Done: taken is not null, LookAgainIn: ShortestNap);
        }
    }

    /// <summary>
    /// The reply to an invoke: the outcome if it came within that call's wait, and else pending.
    /// This follows from stored times alone, so a repeat of the call gets the same reply.
    /// </summary>
    public async ValueTask<InvocationReceipt> AwaitAnswerAsync(
        InvocationReceipt pending,
        TimeSpan wait,
        CancellationToken cancellationToken
    )
    {
        return await database.LongPolls.PollAsync<InvocationReceipt>(pending.InvocationId, wait, LookAsync, cancellationToken);

        async ValueTask<PollResult<InvocationReceipt>> LookAsync()
        {
            var (waitUntil, endedAt, status, failure, output) = await database.ReadAsync(db =>
                InvocationStore.OutcomeAsync(db, pending.InvocationId)
            );
            var left = waitUntil - clock.GetUtcNow();
            return endedAt < waitUntil
                ? new(pending with { Status = status, Failure = failure, Output = output }, Done: true)
                : new(pending, Done: left <= TimeSpan.Zero, LookAgainIn: left);
        }
    }

    public ValueTask<Invocation> AwaitEndAsync(string id, TimeSpan wait, CancellationToken cancellationToken)
    {
        return database.LongPolls.PollAsync<Invocation>(id, wait, LookAsync, cancellationToken);

        async ValueTask<PollResult<Invocation>> LookAsync()
        {
            var invocation = await database.ReadAsync(db => InvocationStore.GetAsync(db, id));
            return new(invocation, Done: invocation.Status != InvocationStatus.Pending);
        }
    }

    // Marking ahead spares a busy provider a write for each poll.
    private async ValueTask MarkPresentAsync(string listingId, DateTimeOffset until)
    {
        if (await database.ReadAsync(db => ProviderPresentUntilAsync(db, listingId)) < until)
        {
            await database.WriteAsync(db =>
                db.ExecuteAsync(
                    """
                    INSERT INTO providers (listing_id, present_until) VALUES ($1, $2)
                    ON CONFLICT (listing_id) DO UPDATE SET present_until = $2 WHERE providers.present_until < $2
                    """,
                    listingId,
                    (until + Grace).Stored
                )
            );
        }
    }
}
