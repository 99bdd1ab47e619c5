using System.Globalization;
using System.Text;
using Claw.Core;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Administration;

/// <summary>Follows each identity's chain from its start to its recorded end, and verifies every signature.</summary>
internal sealed class EventAudit(CancellationToken cancellationToken)
{
    private readonly Dictionary<string, ChainEnd> _ends = [];

    // Half of a hash is enough to recognise it, and keeps millions of them in memory.
    private readonly HashSet<UInt128> _hashes = [];
    private Did? _signer;

    public long Identities { get; private set; }

    public long Count { get; private set; }

    public bool Has(string txHash) => _hashes.Contains(HalfOf(txHash));

    public async Task RunAsync(Session db)
    {
        await db.ScanAsync(
            "SELECT did, place, previous, nonce, operation, request_hash, created_at, signature, reply FROM events ORDER BY did, place",
            CheckEvent
        );
        await db.ScanAsync("SELECT i.did, c.length, c.head FROM identities i LEFT JOIN chains c ON c.did = i.did ORDER BY i.did", CheckEnd);
        if (_ends.Keys.FirstOrDefault() is { } stray)
        {
            throw new BadRecordException($"Event 1 of {stray}", "there is no such identity");
        }
    }

    private static UInt128 HalfOf(string hash) =>
        hash.Length == 64
        && UInt128.TryParse(hash.AsSpan(0, 32), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var half)
            ? half
            : 0;

    private void CheckEvent(Row row)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var text = new EventText(row.Text(), new(row.Number() - 1, row.Text()), row.Number(), row.Text(), row.Text(), row.Number());
        var before = _ends.GetValueOrDefault(text.Did, ChainEnd.Start);
        var record = $"Event {text.After.Length + 1} of {text.Did} ({text.Operation}, nonce {text.Nonce})";
        BadRecordException.ThrowUnless(text.After.Length <= before.Length, $"Event {before.Length + 1} of {text.Did}", "it is missing");
        BadRecordException.ThrowUnless(text.After == before, record, "it does not link to the event before it");

        var bytes = text.ToBytes();
        var known = _signer?.ToString() == text.Did || Did.TryParse(text.Did, out _signer);
        BadRecordException.ThrowUnless(known && _signer!.Verify(bytes, row.Bytes()), record, "its signature does not verify");

        var end = text.EndWith(bytes);
        BadRecordException.ThrowUnless(
            row.Bytes().AsSpan().IndexOf(Encoding.ASCII.GetBytes(end.Head)) >= 0,
            record,
            "its stored reply has another txHash"
        );
        _ends[text.Did] = end;
        _hashes.Add(HalfOf(end.Head));
        Count++;
    }

    private void CheckEnd(Row row)
    {
        var did = row.Text();
        var recorded = new ChainEnd(row.NumberOrNull() ?? 0, row.TextOrNull() ?? "");
        var reached = _ends.Remove(did, out var end) ? end : ChainEnd.Start;
        BadRecordException.ThrowUnless(recorded.Length <= reached.Length, $"Event {reached.Length + 1} of {did}", "it is missing");
        BadRecordException.ThrowUnless(recorded == reached, $"The chain of {did}", "it does not end at its last event");
        Identities++;
    }
}
