using Claw.Markets.Server.Orders;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Uploads;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Content;

/// <summary>Gives up an abandoned upload, and delivered content once its order has held no money for the retention period.</summary>
internal sealed class UploadTimer(MarketOptions options, UploadRules rules) : MarketTimer("uploads", "due_at IS NOT NULL")
{
    public override async ValueTask<Change?> FireAsync(Session db, string id, DateTimeOffset now)
    {
        var upload = await UploadStore.FindAsync(db, id, RowLock.Exclusive);
        if (upload?.DueAt <= now && upload.State == Upload.Delivered)
        {
            var holdsMoney = (await OrderStore.GetAsync(db, upload.OrderId)).DueAt is not null;
            var later = holdsMoney
                ? upload with
                {
                    DueAt = now + rules.LookEvery,
                }
                : upload with
                {
                    State = Upload.Ended,
                    DueAt = now + options.ContentRetention,
                };
            await UploadStore.SaveAsync(db, later);
        }
        else if (upload?.DueAt <= now)
        {
            await UploadStore.RemoveAsync(db, upload);
        }

        return null;
    }
}
