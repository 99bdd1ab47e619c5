using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Claw.Runtime.AspNetCore;

/// <summary>Chooses a reply's media type by the Accept header.</summary>
internal static class ContentNegotiation
{
    /// <summary>What the caller likes best of these; the first when it does not care, or wants none of them.</summary>
    public static string? Choose(HttpContext context, IEnumerable<string> offered)
    {
        context.Response.Headers.Vary = HeaderNames.Accept;
        var wishes = MediaTypeHeaderValue.TryParseList(context.Request.Headers.Accept, out var parsed) ? parsed : [];
        return offered.OrderByDescending(mediaType => Liking(wishes, mediaType)).FirstOrDefault();
    }

    // The most exact wish that covers a type gives its quality.
    private static (double Quality, int Exactness) Liking(IList<MediaTypeHeaderValue> wishes, string mediaType)
    {
        var covering = wishes
            .Select(wish => (Quality: wish.Quality ?? 1, Exactness: Exactness(wish, mediaType)))
            .Where(wish => wish.Exactness > 0);
        var best = covering.OrderByDescending(wish => wish.Exactness).FirstOrDefault();
        return best.Quality > 0 ? best : default;
    }

    private static int Exactness(MediaTypeHeaderValue wish, string mediaType)
    {
        if (wish.MediaType.Equals(mediaType, StringComparison.OrdinalIgnoreCase))
        {
            return 3;
        }

        if (wish.MatchesAllTypes)
        {
            return 1;
        }

        return
            (wish.MatchesAllSubTypes || mediaType.EndsWith('*'))
            && mediaType.StartsWith($"{wish.Type}/", StringComparison.OrdinalIgnoreCase)
            ? 2
            : 0;
    }
}
