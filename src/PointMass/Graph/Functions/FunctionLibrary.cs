using PointMass.Language;

namespace PointMass.Graph;

/// <summary>The <c>nimbleFunction</c>s that have been bound to one table of nodes. Not thread-safe.</summary>
internal sealed class FunctionLibrary(Vocabulary vocabulary, NodeTable nodes)
{
    private const int DeepestCalls = 20;

    // Null while a function is being bound.
    private readonly Dictionary<FunctionSyntax, InlinedFunction?> bound = new(ReferenceEqualityComparer.Instance);
    private int depth;

    public Vocabulary Vocabulary => vocabulary;

    /// <exception cref="InputException">It cannot be inlined.</exception>
    public InlinedFunction Bind(FunctionSyntax syntax, Place call)
    {
        if (bound.TryGetValue(syntax, out var known))
        {
            return known ?? throw call.Error($"{syntax.Name} calls itself, so it cannot be inlined. Write it with a loop.");
        }

        if (depth >= DeepestCalls)
        {
            throw call.Error($"functions call each other more than {DeepestCalls} deep, which is the limit.");
        }

        (bound[syntax], depth) = (null, depth + 1);
        try
        {
            return bound[syntax] = new InlinedFunction(syntax, this);
        }
        catch (InputException)
        {
            // A branch of the model that is never taken may fail to bind, and another may then use the function.
            bound.Remove(syntax);
            throw;
        }
        finally
        {
            depth--;
        }
    }

    /// <summary>Run code is NIMBLE's, whatever the model is written in. The built-in functions see none of the user's.</summary>
    public TermBinder BinderFor(FunctionSyntax function, Locals locals) =>
        new(null, function.IsBuiltIn ? Vocabulary.Nimble : vocabulary with { IsNimble = true }, nodes, this) { Locals = locals };
}
