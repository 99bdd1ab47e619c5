using Claw.Cli.Contracts;
using Claw.Cli.Output;
using Claw.Contract;

namespace Claw.Cli.AnySpec;

/// <summary>A spec from a file or a URL, read leniently.</summary>
/// <param name="Name">The file, or the URL without its query.</param>
/// <param name="Address">Null for a file.</param>
internal sealed record LoadedSpec(string Name, Uri? Address, Api Api, IReadOnlyList<Finding> Losses, IReadOnlyList<string> Files)
{
    /// <exception cref="ArgumentException">It cannot be read. The message is one line.</exception>
    public static LoadedSpec Load(string argument, int edition = ReadOptions.LatestEdition, IReadOnlyList<string>? operations = null)
    {
        var (findings, options) = (
            new Findings(),
            new ReadOptions
            {
                IsLenient = true,
                Edition = edition,
                Operations = operations ?? [],
            }
        );
        var address = Uri.TryCreate(argument, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;
        var download = address is null ? null : new SpecDownload(address);
        var source = new SpecSource(null, download is null ? UserFiles.Existing(argument) : "");
        var api = download is null ? source.Read(findings, options) : download.Read(findings, options);
        if (api is null || findings.HasErrors)
        {
            var error = findings.All.Last(finding => finding.Rule.Severity == Severity.Error);
            throw new ArgumentException($"{error.Position}: {error.Message}");
        }

        var name = download?.Name ?? argument;
        return api.Operations.Count == 0
            ? throw new ArgumentException($"{name} has no operations under 'paths'. Name the API's main document.")
            : new(name, address, api, [.. findings.All.Where(finding => finding.Rule == Rules.Tolerated)], source.Files);
    }

    /// <summary>The spec's first server, if it is an HTTP address. A relative one counts from where the spec was fetched.</summary>
    public Uri? Server
    {
        get
        {
            var written = Api.Servers.Count > 0 ? Api.Servers[0].Url : Api.BasePath + "/";
            if (Api.ServerUrl is { } absolute)
            {
                return new(absolute);
            }

            return
                Address is not null
                && !written.Contains('{')
                && Uri.TryCreate(Address, written, out var server)
                && server.Scheme is "http" or "https"
                ? server
                : null;
        }
    }

    public void NoteLosses()
    {
        if (Losses is [var first, ..])
        {
            Terminal.Note(
                $"Parts of the spec that could not be read: {Losses.Count}, the first at {first.Position}. `claw contract check` explains."
            );
        }
    }
}
