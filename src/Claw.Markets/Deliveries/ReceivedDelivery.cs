using System.Text;
using Claw.Core;

namespace Claw.Markets;

/// <summary>A delivery whose envelope the order's seller signed for that order.</summary>
public sealed class ReceivedDelivery
{
    internal ReceivedDelivery(OrderDetail order, Envelope envelope, byte[]? content) =>
        (Order, Envelope, Content) = (order, envelope, content);

    /// <summary>The order, with a task's submission.</summary>
    public OrderDetail Order { get; }

    /// <summary>The signed envelope.</summary>
    public Envelope Envelope { get; }

    /// <summary>
    /// The plain content, checked against the envelope. Null, and so unchecked, when it is not inline and was not fetched.
    /// </summary>
    public byte[]? Content { get; }

    /// <summary><see cref="Content"/> as UTF-8 text.</summary>
    public string? Text => Content is null ? null : Encoding.UTF8.GetString(Content);
}
