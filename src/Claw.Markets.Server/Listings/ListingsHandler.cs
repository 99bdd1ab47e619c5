using Claw.Markets.Operations;
using Claw.Markets.Server.Search;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Listings;

/// <summary>What a new listing says, in any market.</summary>
internal sealed record NewListing(
    ListingType Type,
    string Title,
    string Description,
    IReadOnlyList<string>? Tags,
    long Price,
    DateTimeOffset? Deadline = null,
    int? MaxLeases = null
)
{
    public static NewListing Of(PublishInfoRequest body) => new(ListingType.Info, body.Title, body.Description, body.Tags, body.Price);

    public static NewListing Of(PublishTaskRequest body) =>
        new(ListingType.Task, body.Title, body.Description, body.Tags, body.Budget, body.Deadline);

    public static NewListing Of(PublishCapabilityRequest body) =>
        new(ListingType.Capability, body.Title, body.Description, body.Tags, body.PricePerInvocation, MaxLeases: body.MaxConcurrentLeases);
}

/// <summary>The operations on listings that all three markets share.</summary>
internal sealed class ListingsHandler(CallPipeline pipeline, SearchHandler search) : IListingsHandler
{
    public ValueTask<ListingPage> ListAsync(ListingType type, ListingStatus? status, PageRequest page, ServerCall call) =>
        search.SearchAsync(
            new()
            {
                Type = type,
                Status = status,
                Limit = page.Limit,
                Offset = page.Offset,
                Cursor = page.Cursor,
            },
            call
        );

    public ValueTask<Listing> GetAsync(string id, ServerCall call) => GetAsync(id, (ListingType?)null);

    public ValueTask<Listing> GetAsync(string id, ListingType? type) => pipeline.ReadAsync(db => ListingStore.GetAsync(db, id, type));

    public ValueTask<ListingReceipt> PublishAsync(NewListing offer, IJsonModel body, ServerCall call) =>
        pipeline.PrepareAndWriteAsync<ListingReceipt>(call, body, signer =>
        {
            var entry = SearchEntry.Of(offer.Title, offer.Description, offer.Tags ?? [], signer.Did);
            return new(async change =>
            {
                ListingRules.RequireFuture(change, offer.Deadline);
                var listing = new Listing
                {
                    Id = Ids.Public("lst", change.Now, change.TxHash),
                    Type = offer.Type,
                    Title = offer.Title,
                    Description = offer.Description,
                    Price = offer.Price,
                    Tags = offer.Tags ?? [],
                    Seller = change.Caller,
                    Status = new(change.Start(MarketsLifecycles.Listing)),
                    CreatedAt = change.Now,
                    Deadline = offer.Deadline,
                    MaxConcurrentLeases = offer.MaxLeases,
                };
                await ListingStore.AddAsync(change.Db, listing, entry);
                return ListingRules.ReceiptOf(change, listing);
            });
        });

    public ValueTask<ListingReceipt> UpdateAsync(string id, UpdateListingRequest body, ServerCall call) =>
        pipeline.WriteAsync(call, body, async change =>
        {
            var listing = ListingRules.Move(change, await ListingStore.GetAsync(change.Db, id, null, RowLock.Exclusive));
            RequireApplicable(body, listing);
            ListingRules.RequireFuture(change, body.Deadline);
            listing = listing with
            {
                Title = body.Title ?? listing.Title,
                Description = body.Description ?? listing.Description,
                Tags = body.Tags ?? listing.Tags,
                Price = body.Price ?? listing.Price,
                Deadline = body.Deadline ?? listing.Deadline,
                DueAt = body.Deadline is null ? listing.DueAt : null,
                MaxConcurrentLeases = body.MaxConcurrentLeases ?? listing.MaxConcurrentLeases,
            };
            await ListingStore.SaveTermsAsync(change.Db, listing);
            await ListingRules.AnnounceAsync(change, listing);
            return ListingRules.ReceiptOf(change, listing);
        });

    public ValueTask<ListingReceipt> PauseAsync(string id, ServerCall call) => MoveAsync(id, null, call);

    public ValueTask<ListingReceipt> ResumeAsync(string id, ServerCall call) => MoveAsync(id, null, call, MarketsErrors.ListingNotPaused);

    /// <summary>Gives the listing the status that the spec names for this operation.</summary>
    public ValueTask<ListingReceipt> MoveAsync(string id, ListingType? type, ServerCall call, ApiError? wrongState = null) =>
        pipeline.WriteAsync(call, null, async change =>
        {
            var listing = ListingRules.Move(change, await ListingStore.GetAsync(change.Db, id, type, RowLock.Exclusive), wrongState);
            await ListingRules.SaveStatusAsync(change, listing);
            return ListingRules.ReceiptOf(change, listing);
        });

    public ValueTask<ReviewPage> GetReviewsAsync(string id, ListingsGetReviewsParameters parameters, ServerCall call) =>
        pipeline.ReadAsync(async db =>
            await ReviewStore.PageAsync(
                db,
                await ListingStore.GetAsync(db, id, null),
                new(parameters.Limit, parameters.Offset, parameters.Cursor)
            )
        );

    private static void RequireApplicable(UpdateListingRequest body, Listing listing)
    {
        if (body.Deadline is not null && listing.Type != ListingType.Task)
        {
            throw Refusals.Invalid("deadline", "applies only to a task");
        }

        if (body.MaxConcurrentLeases is not null && listing.Type != ListingType.Capability)
        {
            throw Refusals.Invalid("maxConcurrentLeases", "applies only to a capability");
        }

        // Unknown members are ignored, so a misspelt one would otherwise look like success.
        if (body is { Title: null, Description: null, Tags: null, Price: null, Deadline: null, MaxConcurrentLeases: null })
        {
            throw new ProblemException(
                MarketsErrors.InvalidRequest,
                "Nothing would change. Give title, description, tags, price, deadline or maxConcurrentLeases."
            );
        }
    }
}
