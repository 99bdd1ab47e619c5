using System.Runtime.CompilerServices;

namespace Released;

internal static class Expect
{
    public static int Count { get; private set; }

    public static void Equal<T>(T expected, T actual, [CallerArgumentExpression(nameof(actual))] string what = "")
    {
        if (!EqualityComparer<T>.Default.Equals(expected, actual))
        {
            throw new InvalidOperationException($"{what} is {actual}, and must be {expected}.");
        }

        Count++;
    }

    public static async Task<T> FailureAsync<T>(Func<Task> call)
        where T : Exception
    {
        try
        {
            await call();
        }
        catch (T failure)
        {
            return failure;
        }

        throw new InvalidOperationException($"The call must throw {typeof(T).Name}.");
    }
}
