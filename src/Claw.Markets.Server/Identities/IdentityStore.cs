using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Identities;

internal static class IdentityStore
{
    /// <summary>What is stored for an identity whose key stays with its owner.</summary>
    public const string NoKeyFile = "";

    /// <summary>Gives false, and changes nothing, when the market has the identity already.</summary>
    public static async ValueTask<bool> TryAddAsync(Session db, string did, string keyFile, DateTimeOffset now)
    {
        const string Insert = "INSERT INTO identities (did, key_file, created_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        return await db.CountChangesAsync(Insert, did, keyFile, now.Stored) > 0;
    }

    public static ValueTask<string?> FindKeyFileAsync(Session db, string did) =>
        db.FindAsync("SELECT key_file FROM identities WHERE did = $1", row => row.Text(), did);

    public static async ValueTask<bool> ExistsAsync(Session db, string did) =>
        await db.NumberAsync("SELECT COUNT(*) FROM identities WHERE did = $1", did) > 0;

    public static async ValueTask<bool> HoldsOwnKeyAsync(Session db, string did) => await FindKeyFileAsync(db, did) == NoKeyFile;
}
