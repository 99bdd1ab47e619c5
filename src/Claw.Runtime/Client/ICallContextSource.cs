namespace Claw.Runtime;

/// <summary>Supplies the body members that come from the caller and not from each call, such as who is calling.</summary>
public interface ICallContextSource
{
    /// <summary>The context for one call. Only the members that the operation declares are sent, and retries send the same ones.</summary>
    ValueTask<IJsonModel> GetContextAsync(ApiOperation operation, CancellationToken cancellationToken);

    /// <summary>Whether this refusal means that nothing was done and the call should be made again with a fresh context.</summary>
    bool IsStale(ApiFailure failure) => false;
}
