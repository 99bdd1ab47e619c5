using System.Collections.Concurrent;
using Bookshelf.Operations;
using Claw.Runtime.AspNetCore;

namespace Bookshelf;

/// <summary>The handlers: the only part of the API that is written by hand.</summary>
internal sealed class Books : IBooksHandler
{
    private readonly ConcurrentDictionary<int, Book> shelf = new();
    private int lastId;

    public ValueTask<IReadOnlyList<Book>> ListAsync(BooksListParameters parameters, ServerCall call) =>
        new([.. shelf.Values.Where(book => parameters.Genre is null || book.Genre == parameters.Genre).OrderBy(book => book.Id)]);

    public ValueTask<Book> AddAsync(Book body, ServerCall call)
    {
        var id = Interlocked.Increment(ref lastId);
        return new(shelf[id] = body with { Id = id });
    }

    // <borrow-handler>
    public ValueTask<Book> BorrowAsync(int id, Loan body, ServerCall call)
    {
        var book = shelf.GetValueOrDefault(id) ?? throw new ProblemException(BookshelfErrors.BookNotFound);
        var lent = book with { Reader = body.Reader };
        return book.Reader is null && shelf.TryUpdate(id, lent, book) ? new(lent) : throw new ProblemException(BookshelfErrors.BookIsOut);
    }
    // </borrow-handler>
}
