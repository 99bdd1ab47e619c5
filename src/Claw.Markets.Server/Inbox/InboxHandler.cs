using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Inbox;

internal sealed class InboxHandler(CallPipeline pipeline, LongPolls polls) : IInboxHandler
{
    public async ValueTask<Markets.Inbox> ReadAsync(InboxQuery body, ServerCall call)
    {
        var caller = await pipeline.AuthenticateAsync(call);
        return await polls.PollAsync<Markets.Inbox>(caller.Did, TimeSpan.FromSeconds(body.WaitSeconds), LookAsync, call.CancellationToken);

        async ValueTask<PollResult<Markets.Inbox>> LookAsync()
        {
            var notices = await pipeline.ReadAsync(db => NoticeStore.AfterAsync(db, caller.Did, body.After, body.Limit));
            var cursor = notices is [.., var last] ? last.Cursor : body.After;
            return new(new() { Notices = notices, Cursor = cursor }, Done: notices.Count > 0);
        }
    }
}
