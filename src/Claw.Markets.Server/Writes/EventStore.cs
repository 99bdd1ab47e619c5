using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

/// <summary>What is kept of a write, so that a repeat gets the first reply.</summary>
internal sealed record EarlierWrite(string RequestHash, byte[] Reply);

/// <summary>Each identity's chain of signed events.</summary>
internal static class EventStore
{
    public static ValueTask StartChainAsync(Session db, string did) =>
        db.ExecuteAsync("INSERT INTO chains (did, length, head) VALUES ($1, $2, $3)", did, ChainEnd.Start.Length, ChainEnd.Start.Head);

    /// <summary>Puts an identity's writes in order, and gives where its chain ends.</summary>
    public static async ValueTask<ChainEnd> LockChainAsync(Session db, string did) =>
        await db.FindAsync("SELECT length, head FROM chains WHERE did = $1 FOR UPDATE", row => new ChainEnd(row.Number(), row.Text()), did)
        ?? throw new ProblemException(MarketsErrors.Unauthorized);

    public static ValueTask<EarlierWrite?> FindAsync(Session db, string did, long nonce) =>
        db.FindAsync(
            "SELECT request_hash, reply FROM events WHERE did = $1 AND nonce = $2",
            row => new EarlierWrite(row.Text(), row.Bytes()),
            did,
            nonce
        );

    public static ValueTask<long> HighestNonceAsync(Session db, string did) =>
        db.NumberAsync("SELECT MAX(nonce) FROM events WHERE did = $1", did);

    public static async ValueTask AppendAsync(Session db, SignedEvent signed, byte[] reply)
    {
        var (text, signature, end) = signed;
        await db.ExecuteAsync(
            """
            INSERT INTO events (did, nonce, place, previous, operation, request_hash, created_at, signature, reply)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
            """,
            text.Did,
            text.Nonce,
            end.Length,
            text.After.Head,
            text.Operation,
            text.RequestHash,
            text.CreatedAt,
            signature,
            reply
        );
        await db.ExecuteAsync("UPDATE chains SET length = $2, head = $3 WHERE did = $1", text.Did, end.Length, end.Head);
    }
}
