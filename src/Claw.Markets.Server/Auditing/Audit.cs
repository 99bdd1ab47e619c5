using Claw.Markets.Server.Blobs;
using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Auditing;

/// <summary>Ends an audit at the first bad record.</summary>
internal sealed class BadRecordException(string record, string fault) : Exception($"{record}: {fault}.")
{
    public static void ThrowUnless(bool sound, string record, string fault)
    {
        if (!sound)
        {
            throw new BadRecordException(record, fault);
        }
    }
}

internal static class Audit
{
    public static ValueTask<AuditReport> RunAsync(Database database, BlobStore? blobs, CancellationToken cancellationToken) =>
        database.ReadSnapshotAsync(db => RunAsync(database, db, blobs, cancellationToken));

    public static async ValueTask<AuditReport> RunAsync(
        Database database,
        Session db,
        BlobStore? blobs,
        CancellationToken cancellationToken
    )
    {
        var isSigned = await SchemaMigrator.ReadFormatAsync(database, db) >= SchemaMigrator.SignedCallsFormat;
        var records = new RecordAudit(cancellationToken);
        var (requests, steps) = (new RequestReplay(records), new StepAudit());
        var events = new EventAudit(
            write =>
            {
                requests.Add(write);
                steps.Add(write);
            },
            cancellationToken
        );
        var ledger = new LedgerAudit(events, cancellationToken);
        var content = new ContentAudit(blobs, cancellationToken);
        string? fault = null;
        try
        {
            await events.RunAsync(db, keepsRequests: isSigned);
            await ledger.RunAsync(db, isCurrentFormat: isSigned);
            if (isSigned)
            {
                await records.RunAsync(db);
                await new OrderAudit(records, steps, cancellationToken).RunAsync(db);
                await content.RunAsync(db);
            }
        }
        catch (BadRecordException bad)
        {
            fault = bad.Message;
        }

        return new AuditReport
        {
            Database = database.Name,
            Fault = fault,
            Identities = events.Identities,
            Events = events.Count,
            Records = records.Checked,
            RecordsTooOld = records.TooOld,
            ContentBytes = content.Bytes,
            LedgerEntries = ledger.Count,
            Granted = ledger.Granted,
            InEscrow = ledger.InEscrow,
        };
    }
}
