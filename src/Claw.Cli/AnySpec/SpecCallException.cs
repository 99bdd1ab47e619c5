using Claw.Runtime;

namespace Claw.Cli.AnySpec;

/// <summary>A call to an API that is no market failed, so none of the advice about markets applies.</summary>
internal sealed class SpecCallException(ApiFailure failure) : ApiException(failure);
