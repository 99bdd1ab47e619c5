using System.Text.Json.Nodes;
using Claw.Cli.Board.Actions;
using Claw.Cli.Board.Pages;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Claw.Cli.Board;

/// <summary>The board's routes. Pages are made here, so the browser gets markup and never the market's replies or the identity.</summary>
internal sealed class BoardServer : IAsyncDisposable
{
    public const string DefaultUrl = "http://127.0.0.1:0";

    private readonly WebApplication _app;
    private readonly BoardSession _session;
    private readonly BoardGuard _guard = new();
    private readonly MarketWatch _watch;

    private BoardServer(BoardSession session, string url)
    {
        var builder = HttpListening.NewBuilder(url);
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = ActionRunner.MostFormBytes);
        (_app, _session, _watch) = (builder.Build(), session, new(session));
        _app.Use(_guard.InvokeAsync).UseRouting();

        MapPage("/", HomePage.RenderAsync);
        MapPage("/market", MarketPage.RenderAsync);
        MapPage("/listings/{id}", ListingView.RenderAsync);
        MapPage("/orders", OrdersPage.RenderAsync);
        MapPage("/orders/{id}", OrderView.RenderAsync);
        MapPage("/invocations/{id}", OrderView.RenderForInvocationAsync);
        MapPage("/disputes", DisputesPage.RenderAsync);
        MapPage("/disputes/{id}", DisputeView.RenderAsync);
        MapReply("/orders/{id}/content", DeliveryDownload.SaveAsync);
        MapReply("/orders/{id}/image", DeliveryDownload.ShowImageAsync);
        MapPage("/{**rest}", _ => Task.FromResult(Layout.NotFound));
        MapAsset("board.css", "text/css; charset=utf-8");
        MapAsset("board.js", "text/javascript; charset=utf-8");
        MapAsset("icon.svg", "image/svg+xml");
        _app.MapGet("/pulse", context => WriteAsync(context, new() { ["version"] = _watch.Version, ["trouble"] = _watch.Trouble }));

        var actions = new ActionRunner(session, _app.Lifetime.ApplicationStopping);
        _app.MapPost("/do/{operation}", async context => await WriteAsync(context, (await actions.RunOnceAsync(context.Request)).ToJson()));
    }

    public Uri Address => new($"{_app.Urls.First()}/{_guard.Secret}/");

    public Uri OneTimeAddress => new($"{_app.Urls.First()}/{_guard.Ticket}");

    public static async Task<BoardServer> StartAsync(BoardSession session, string url, CancellationToken cancellationToken)
    {
        var board = new BoardServer(session, url);
        try
        {
            await HttpListening.StartAsync(board._app, url, cancellationToken);
            return board;
        }
        catch
        {
            await board.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _watch.DisposeAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        await _app.StopAsync(patience.Token);
        await _app.DisposeAsync();
    }

    private static Task WriteAsync(HttpContext context, JsonObject json)
    {
        context.Response.ContentType = "application/json";
        return context.Response.WriteAsync(json.ToJsonString(), context.RequestAborted);
    }

    private void MapPage(string route, Func<Visit, Task<View>> render) =>
        MapReply(route, async visit => await Layout.WriteAsync(visit, await render(visit)));

    private void MapReply(string route, Func<Visit, Task> reply) => _app.MapGet(route, async context =>
        {
            var visit = new Visit(context, _session, _watch.Version);
            try
            {
                await reply(visit);
            }
            catch (Exception error) when (!context.RequestAborted.IsCancellationRequested && !context.Response.HasStarted)
            {
                context.Response.Headers.ContentDisposition = default;
                context.Response.ContentLength = null;
                await Layout.WriteAsync(visit, Layout.Failure(error));
            }
        });

    private void MapAsset(string name, string mediaType) => _app.MapGet("/" + name, async context =>
        {
            context.Response.ContentType = mediaType;
            await using var asset = typeof(BoardServer).Assembly.GetManifestResourceStream("board/" + name)!;
            await asset.CopyToAsync(context.Response.Body, context.RequestAborted);
        });
}
