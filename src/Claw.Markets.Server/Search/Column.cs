namespace Claw.Markets.Server.Search;

/// <summary>A value for each number from 0, which is the default until it is set.</summary>
internal struct Column<T>()
{
    private T[] _values = [];

    public T this[int number]
    {
        readonly get => (uint)number < (uint)_values.Length ? _values[number] : default!;
        set
        {
            if (number >= _values.Length)
            {
                Array.Resize(ref _values, number + (number / 2) + 16);
            }

            _values[number] = value;
        }
    }
}
