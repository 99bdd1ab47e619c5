using System.Security.Cryptography;
using System.Text;
using Claw.Core;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;
using Claw.Shared;

namespace Claw.Markets.Server.Uploads;

/// <summary>What may be stored, and when stored content makes a delivery.</summary>
internal sealed class UploadRules(MarketOptions options, SharedBlobs blobs)
{
    public static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    /// <summary>How often delivered content is looked at, to see whether its order has ended.</summary>
    public TimeSpan LookEvery => TimeSpan.FromTicks(Math.Min(options.ContentRetention.Ticks, TimeSpan.TicksPerHour));

    public static string NewTicket() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    public ContentRules Describe() =>
        blobs.WhyNone is { } note
            ? new() { IsStored = false, Note = note }
            : new()
            {
                IsStored = true,
                MaxBytes = options.MaxContentBytes,
                QuotaBytes = options.ContentQuotaBytes,
                KeptSeconds = (long)options.ContentRetention.TotalSeconds,
            };

    /// <summary>Refuses a promise of content that its seller could not store now.</summary>
    public ValueTask RequireDeliverableAsync(Session db, string seller, long? size) =>
        size > InlineTransport.MaxBytes ? RequireAllowedAsync(db, seller, size.Value) : default;

    public async ValueTask RequireAllowedAsync(Session db, string seller, long size)
    {
        if (blobs.WhyNone is { } note)
        {
            throw new ProblemException(
                MarketsErrors.ContentTooLarge,
                $"The content has {size} bytes, and at most {InlineTransport.MaxBytes} fit inline. {note}"
            );
        }

        if (size > options.MaxContentBytes)
        {
            throw new ProblemException(
                MarketsErrors.ContentTooLarge,
                $"The content has {size} bytes, and this market stores at most {options.MaxContentBytes}."
            );
        }

        var left = Math.Max(0, options.ContentQuotaBytes - await UploadStore.BytesOfAsync(db, seller));
        if (size > left)
        {
            throw new ProblemException(
                MarketsErrors.ContentTooLarge,
                $"The content has {size} bytes, and its seller's quota has {left} left. It frees as the content of ended orders is removed."
            );
        }
    }

    /// <summary>If the envelope names stored content, checks that all of it is there, and keeps it. The caller has locked the order.</summary>
    public async ValueTask AcceptAsync(Change change, string orderId, Envelope composite)
    {
        if (StoredContent.UploadIdOf(composite) is not { } id)
        {
            return;
        }

        var upload = await UploadStore.FindOpenAsync(change.Db, orderId);
        RefuseIf(upload?.Id != id, "The envelope's uri is not that of this order's open upload.");
        var parts = await UploadStore.DescribedAsync(change.Db, id);
        RefuseIf(
            parts.Count != upload!.PartCount,
            $"Only {parts.Count} of the upload's {upload.PartCount} parts are stored and described."
        );
        var joined = Encoding.ASCII.GetBytes(string.Concat(parts.Select(part => part.ContentHash)));
        RefuseIf(
            composite.Type != DeliverableType.Composite
                || composite.Size != upload.Size
                || composite.ContentHash != ContentHasher.Hash(joined)
                || !composite.Parts.SequenceEqual(parts.Select(part => part.Id)),
            "The envelope must be the composite of the upload's parts, with the sum of their sizes."
        );
        await UploadStore.SaveAsync(
            change.Db,
            upload with
            {
                State = Upload.Delivered,
                Ticket = NewTicket(),
                DueAt = change.Now + LookEvery,
            }
        );
    }

    private static void RefuseIf(bool refused, string reason)
    {
        if (refused)
        {
            throw new ProblemException(MarketsErrors.EnvelopeInvalid, reason);
        }
    }
}
