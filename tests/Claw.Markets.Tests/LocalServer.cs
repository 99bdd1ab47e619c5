using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Claw.Markets.Tests;

/// <summary>Real HTTP on a free loopback port, answered by one delegate.</summary>
internal sealed class LocalServer(WebApplication app) : IAsyncDisposable
{
    public Uri Url { get; } = new(app.Urls.Single());

    public static async Task<LocalServer> StartAsync(RequestDelegate answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        app.Run(answer);
        await app.StartAsync();
        return new(app);
    }

    /// <summary>Passes requests on, and lets a test change each reply's body, or drop the connection by giving null.</summary>
    public static Task<LocalServer> ProxyAsync(Uri target, Func<string, string, string> edit, string prefix = "") =>
        StartAsync(async context =>
        {
            using var http = new HttpClient();
            using var request = new HttpRequestMessage(
                new(context.Request.Method),
                new Uri(target, context.Request.Path.Value[prefix.Length..] + context.Request.QueryString)
            );
            request.Content = new StringContent(await new StreamReader(context.Request.Body).ReadToEndAsync(), null, "application/json");
            foreach (var (name, value) in context.Request.Headers.Where(header => header.Key != "Host"))
            {
                request.Headers.TryAddWithoutValidation(name, value.ToString());
            }

            using var response = await http.SendAsync(request);
            if (edit(context.Request.Path, await response.Content.ReadAsStringAsync()) is not { } body)
            {
                context.Abort();
                return;
            }

            context.Response.StatusCode = (int)response.StatusCode;
            await context.Response.WriteAsync(body);
        });

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
