using Claw.Markets.Server.Storage;

namespace Claw.Markets.Server.Administration;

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
    public static ValueTask<AuditReport> RunAsync(Database database, CancellationToken cancellationToken) =>
        database.ReadSnapshotAsync(async db =>
        {
            var events = new EventAudit(cancellationToken);
            var ledger = new LedgerAudit(events, cancellationToken);
            string? fault = null;
            try
            {
                await events.RunAsync(db);
                await ledger.RunAsync(db);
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
                LedgerEntries = ledger.Count,
                Granted = ledger.Granted,
                InEscrow = ledger.InEscrow,
            };
        });
}
