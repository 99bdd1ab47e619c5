using System.Collections.Concurrent;
using Claw.Markets;

namespace Claw.Cli.Selling;

/// <summary>Delivers a file to each order that was promised it, and refunds any other.</summary>
internal sealed class FileOrders(Shop shop, string path, Func<string> listingId, Func<CancellationToken, Task> lookAtFile)
{
    private const int DeliveriesAtOnce = 4;
    private const int WaitSeconds = 10;

    private readonly Dictionary<string, Task> _running = [];
    private readonly ConcurrentDictionary<string, bool> _unpaid = [];

    private MarketsClient Market => shop.Market;

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        using var turns = new SemaphoreSlim(DeliveriesAtOnce);
        try
        {
            for (string? seen = null; ; )
            {
                var query = new TodoQuery
                {
                    Seen = seen,
                    WaitSeconds = seen is null ? 0 : WaitSeconds,
                    Limit = 500,
                    Serving = listingId(),
                };
                seen = (await shop.OutlastAsync(token => Market.Todo.ListAsync(query, token), cancellationToken)).State;

                // Those that have ended are taken out before the list is read, so that none of them is in it by being late.
                foreach (var (id, ended) in _running.Where(entry => entry.Value.IsCompleted).ToList())
                {
                    _running.Remove(id);
                    await ended;
                }

                foreach (
                    var order in (await ListAsync(OrderStatus.Paid, cancellationToken))
                        .Where(order => !_running.ContainsKey(order.Id))
                        .Reverse()
                )
                {
                    _running[order.Id] = ServeAsync(order, turns, cancellationToken);
                }

                await CountPaymentsAsync(cancellationToken);
            }
        }
        finally
        {
            await Task.WhenAll(_running.Values).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task<List<Order>> ListAsync(OrderStatus status, CancellationToken cancellationToken) =>
        shop.OutlastAsync(
            token =>
                Market
                    .Orders.ListAllAsync(
                        new()
                        {
                            ListingId = listingId(),
                            Role = TradeRole.Seller,
                            Status = status,
                            Limit = 100,
                        },
                        token
                    )
                    .ToListAsync(token)
                    .AsTask(),
            cancellationToken
        );

    private async Task ServeAsync(Order order, SemaphoreSlim turns, CancellationToken cancellationToken)
    {
        await turns.WaitAsync(cancellationToken);
        try
        {
            await shop.OutlastAsync(token => Market.DeliverAsync(order.Id, Deliverable.FromFile(path), token), cancellationToken);
            _unpaid[order.Id] = true;
            shop.Say($"Delivered {order.Id}. Its {order.Amount} tokens are paid when the buyer confirms.");
        }
        catch (MarketsException error) when (error.Code == MarketsErrorCode.OrderInvalidState)
        {
            // It was disputed or has timed out, or a reply was lost and it is delivered.
        }
        catch (Exception error) when (error is MarketsException or IOException or UnauthorizedAccessException)
        {
            await RefundAsync(order, error, cancellationToken);
            await lookAtFile(cancellationToken);
        }
        finally
        {
            turns.Release();
        }
    }

    private async Task RefundAsync(Order order, Exception cause, CancellationToken cancellationToken)
    {
        // Cancelling would also undo a delivery that has arrived after all.
        if ((await shop.OutlastAsync(token => Market.Orders.GetAsync(order.Id, token), cancellationToken)).Status != OrderStatus.Paid)
        {
            return;
        }

        try
        {
            await shop.OutlastAsync(token => Market.Orders.CancelAsync(order.Id, token), cancellationToken);
            shop.Say($"Refunded {order.Id}. {(cause as MarketsException)?.Failure.Message ?? cause.Message}");
        }
        catch (MarketsException error) when (error.Code == MarketsErrorCode.OrderInvalidState)
        {
            // Its buyer or its timer came first.
        }
    }

    private async Task CountPaymentsAsync(CancellationToken cancellationToken)
    {
        var known = _unpaid.Keys;
        var waiting = (await ListAsync(OrderStatus.Delivered, cancellationToken)).ConvertAll(order => order.Id);
        waiting.ForEach(id => _unpaid[id] = true);
        foreach (var id in known.Except(waiting))
        {
            _unpaid.TryRemove(id, out _);
            var order = await shop.OutlastAsync(token => Market.Orders.GetAsync(id, token), cancellationToken);
            var isPaid = order.Status == OrderStatus.Confirmed || order.Status == OrderStatus.Reviewed;
            shop.Say($"{id} is {order.Status}.", isPaid ? order.Amount : 0);
        }
    }
}
