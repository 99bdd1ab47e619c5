using System.Net.ServerSentEvents;
using System.Text;
using Claw.Runtime.AspNetCore;
using Microsoft.AspNetCore.Builder;
using Zoo;
using Zoo.Operations;

namespace Claw.Runtime.Tests;

/// <summary>Handlers that mostly say what they were given.</summary>
internal sealed class ZooHandlers : IZooHandler, IAnimalsHandler, IFilesHandler, ITicketsHandler
{
    public static readonly Guid Id = new("0f8fad5b-d9cb-469f-a165-70867728950e");

    public Func<Admission, AnimalsAdmitResult> Admit { get; set; } = admission => new() { Created = admission with { Id = Id } };

    public Action<ZooContext> OnTicket { get; set; } = _ => { };

    public TaskCompletionSource FirstEventSeen { get; } = new();

    public Task<TestServer> StartAsync(Action<WebApplication> before = null) =>
        TestServer.StartAsync(app =>
        {
            before?.Invoke(app);
            app.MapZooApi(
                this,
                this,
                this,
                this,
                new()
                {
                    MaxBodyBytes = 10_000,
                    MaxUploadBytes = 1_000_000,
                    Authorize = _ => default,
                }
            );
        });

    public ValueTask<string> StylesAsync(
        IReadOnlyList<string> simple,
        IReadOnlyList<long> label,
        Point matrix,
        string file,
        StylesExt ext,
        StylesParameters parameters,
        ServerCall call
    ) => new($"{string.Join('|', simple)} {string.Join('|', label)} {matrix.ToJson()} {file} {ext} {parameters.ToJson()}");

    public ValueTask<AnimalsListResponse> ListAsync(AnimalsListParameters parameters, ServerCall call) =>
        new(
            new AnimalsListResponse
            {
                Animals =
                [
                    .. Enumerable
                        .Range(0, 5)
                        .Skip(parameters.Offset)
                        .Take(parameters.PageSize)
                        .Select(index => (Animal)new Cat { Kind = "cat", Name = $"c{index}" }),
                ],
                Total = 5,
            }
        );

    public ValueTask<AnimalsAdmitResult> AdmitAsync(Admission body, ServerCall call) => new(Admit(body));

    public ValueTask<string> BuyAsync(TicketsBuyRequest body, ServerCall call)
    {
        var context = call.GetContext<ZooContext>();
        OnTicket(context);
        var credentials = string.Join('|', new[] { "key", "session", "basic", "bearer" }.Select(call.GetCredential));
        return new(
            $"{context.Visitor} {context.Serial} {body.ToJson()} {Encoding.UTF8.GetString(call.GetBodyWithoutContext())} {credentials}"
        );
    }

    public ValueTask<Form> FormAsync(Form body, ServerCall call) => new(body);

    public async ValueTask<string> UploadAsync(FilesUploadRequest body, ServerCall call)
    {
        var photos = await Task.WhenAll(
            body.Photos.Select(async photo =>
                $"{photo.FileName} {photo.ContentType} {Convert.ToHexString(await photo.ReadAllBytesAsync())}"
            )
        );
        return $"{string.Join(", ", photos)} {body.At?.ToJson()} {body.Count}";
    }

    public async ValueTask<FileContent> CopyAsync(FileContent body, ServerCall call) =>
        new(await body.ReadAllBytesAsync()) { FileName = "副本 \"1\".bin" };

    public ValueTask<string> ShoutAsync(string body, ServerCall call) => new(body.ToUpperInvariant());

    public ValueTask<Point> PlainAsync(ServerCall call) => new(new Point { X = 1, Y = 1 });

    public ValueTask<Point> BetaAsync(ServerCall call) => new(new Point { X = 2, Y = 2 });

    public async IAsyncEnumerable<SseItem<Point>> PlainStreamAsync(ServerCall call)
    {
        yield return new(new() { X = 1, Y = 2 }, "moved") { EventId = "a" };
        await FirstEventSeen.Task;
        yield return new(new() { X = 3, Y = 4 });
    }

    public async IAsyncEnumerable<SseItem<Point>> BetaStreamAsync(ServerCall call)
    {
        await Task.Yield();
        yield return call.Operation.Id == "beta" ? throw new ProblemException(ZooErrors.CageFull) : default;
    }
}
