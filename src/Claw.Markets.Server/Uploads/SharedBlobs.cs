using Claw.Markets.Server.Blobs;
using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Uploads;

/// <summary>
/// This server's blob store, once it is known to be the market's. Servers of one PostgreSQL prove that by a mark, which the first of them
/// puts in the store and in the database.
/// </summary>
internal sealed class SharedBlobs(MarketOptions options, Database database) : IDisposable
{
    private const string MarkGroup = "marks";

    private readonly BlobStore? _store = BlobStore.For(options);
    private volatile bool _isShared = string.IsNullOrWhiteSpace(options.Database);
    private volatile bool _isForeign;

    /// <summary>Why no new content is taken, or null when it is.</summary>
    public string? WhyNone
    {
        get
        {
            if (_store is null)
            {
                return "This market may have several servers, and its operator has given them no shared content store.";
            }

            if (_isForeign)
            {
                return "This server's content store is not the one that the market's servers share.";
            }

            return options.MaxContentBytes == 0 ? "This market stores no content." : null;
        }
    }

    public bool IsForeign => _isForeign;

    /// <summary>Null while there is none that can be trusted.</summary>
    public BlobStore? Checked => _isShared ? _store : null;

    public BlobStore Store =>
        Checked ?? throw new DatabaseUnavailableException(WhyNone ?? "The market cannot use its content store.", null);

    public async Task CheckAsync(CancellationToken cancellationToken)
    {
        if (_isShared || _store is null)
        {
            return;
        }

        var mark = await ReadMarkAsync();
        if (mark is null)
        {
            var own = Guid.NewGuid().ToString("N");
            await _store.PutAsync(MarkGroup, own, new byte[1], cancellationToken);
            await database.WriteAsync(db =>
                db.ExecuteAsync("INSERT INTO blob_store (only_row, mark) VALUES (1, $1) ON CONFLICT DO NOTHING", own)
            );
            mark = await ReadMarkAsync();
        }

        _isShared = (await _store.ListAsync(MarkGroup, cancellationToken)).Contains(mark!);
        _isForeign = !_isShared;
    }

    public void Dispose() => _store?.Dispose();

    private ValueTask<string?> ReadMarkAsync() => database.ReadAsync(db => db.FindAsync("SELECT mark FROM blob_store", row => row.Text()));
}
