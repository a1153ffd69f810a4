namespace PointMass.Language;

/// <summary>Reads one <c>nimbleFunction(...)</c>, whose run code is R: there a line's end can end a statement.</summary>
internal sealed class FunctionParser
{
    private readonly Lexer lexer;
    private readonly ExpressionParser expressions;

    private FunctionParser(Lexer lexer) => (this.lexer, expressions) = (lexer, new ExpressionParser(lexer));

    /// <param name="name">What the function is assigned to.</param>
    /// <param name="lexer">Stands at the word <c>nimbleFunction</c>.</param>
    /// <exception cref="InputException">It is not run code alone, or not of a kind that can be inlined.</exception>
    public static FunctionSyntax Parse(string name, Lexer lexer) => new FunctionParser(lexer).Definition(name);

    private FunctionSyntax Definition(string name)
    {
        var maker = lexer.Next();
        if (maker.Text != "nimbleFunction")
        {
            throw maker.Place.Error($"'{name}' calls code outside the model, so it cannot be inlined. "
                + "Write it as a nimbleFunction.");
        }

        lexer.Next();
        FunctionSyntax? function = null;
        do
        {
            var label = lexer.Next();
            if (!lexer.Accept("=") || (label.Text is "setup" or "methods" or "contains" && !lexer.At("NULL")))
            {
                throw label.Place.Error($"'{name}' cannot be inlined, because it has more than run code. "
                    + "Write nimbleFunction(run = function(...) { ... }), and pass what it needs as arguments.");
            }

            if (label.Text == "run")
            {
                lexer.Expect("function", "after 'run ='. The code must be written in place");
                function = new FunctionSyntax(maker.Place, name, Parameters(), Body(0));
                RequireUse(function.Body, isLast: true);
            }
            else
            {
                SkipArgument();
            }
        }
        while (lexer.Accept(","));

        lexer.Expect(")", "to close nimbleFunction(");
        return function ?? throw maker.Place.Error($"'{name}' has no run code.");
    }

    /// <summary>A call that stands alone is there for an effect, which inlining would lose.</summary>
    private static void RequireUse(CodeSyntax[] block, bool isLast)
    {
        foreach (var (position, statement) in block.Index())
        {
            bool ends = isLast && position == block.Length - 1;
            switch (statement)
            {
                case ReturnSyntax { IsBare: true } bare when !ends:
                    throw bare.Place.Error(bare.Value is CallSyntax call
                        ? $"{call.Name}() cannot be inlined as a statement. Assign a value, as in x <- numeric(n)."
                        : "this value is neither assigned nor returned.");
                case IfSyntax branch:
                    RequireUse(branch.Then, ends);
                    RequireUse(branch.Else, ends);
                    break;
                case ForSyntax or WhileSyntax:
                    RequireUse((statement as ForSyntax)?.Body ?? ((WhileSyntax)statement).Body, isLast: false);
                    break;
            }
        }
    }

    private ParameterSyntax[] Parameters()
    {
        lexer.Expect("(", "after 'function'");
        var parameters = new List<ParameterSyntax>();
        while (!lexer.Accept(")"))
        {
            if (parameters.Count > 0)
            {
                lexer.Expect(",", "between the parameters");
            }

            var name = lexer.ExpectName("the name of a parameter");
            if (parameters.Exists(earlier => earlier.Name == name.Text))
            {
                throw name.Place.Error($"two parameters are called '{name.Text}'.");
            }

            var value = lexer.Accept("=") ? expressions.Expression() : null;
            parameters.Add(value is CallSyntax { Name: "double" or "integer" or "logical" } type
                ? new(name.Text, RankOf(type), type.Name != "double", Array.Find(type.Arguments, a => a.Name == "default")?.Value)
                {
                    IsLogical = type.Name == "logical",
                }
                : new(name.Text, null, false, value));
        }

        return [.. parameters];
    }

    private static int RankOf(CallSyntax type) => Array.Find(type.Arguments, a => a.Name is null or "nDim")?.Value switch
    {
        null => 0,
        NumberSyntax { Value: >= 0 and <= 16 } rank when double.IsInteger(rank.Value) => (int)rank.Value,
        var other => throw other.Place.Error("a type gives its number of subscripts, as in double(1) for a vector."),
    };

    private CodeSyntax[] Body(int depth)
    {
        var open = lexer.Peek();
        if (depth > Parser.MaxLoopDepth)
        {
            throw open.Place.Error($"statements nest more than {Parser.MaxLoopDepth} deep, which is the limit.");
        }

        if (!lexer.Accept("{"))
        {
            return Statement(depth);
        }

        var statements = new List<CodeSyntax>();
        while (!lexer.Accept("}"))
        {
            if (lexer.Peek().Kind == TokenKind.End)
            {
                throw open.Place.Error("this '{' is never closed. A '}' is missing somewhere after it.");
            }

            statements.AddRange(lexer.Accept(";") ? [] : Body(depth + 1));
        }

        return [.. statements];
    }

    private CodeSyntax[] Statement(int depth)
    {
        var first = lexer.Peek();
        switch (first.Text)
        {
            case "break" or "next" or "repeat" or "switch" or "nimSwitch" or "function":
                throw first.Place.Error($"'{first.Text}' cannot be inlined. Use 'if', 'for' and 'return'.");
            case var _ when !lexer.At("(", 1):
                return Assignments();
            case "if":
                var (condition, then) = (Bracketed(), Body(depth + 1));
                return [new IfSyntax(first.Place, condition, then, lexer.Accept("else") ? Body(depth + 1) : [])];
            case "while":
                return [new WhileSyntax(first.Place, Bracketed(), Body(depth + 1))];
            case "for":
                Open();
                string counter = lexer.ExpectName("the name of the loop's counter").Text;
                lexer.Expect("in", "after the loop's counter");
                var values = expressions.Expression();
                lexer.Expect(")", "after the loop's range");
                return [new ForSyntax(first.Place, counter, values, Body(depth + 1))];
            case "return":
                return [new ReturnSyntax(first.Place, Bracketed(), IsBare: false)];
            case "setSize" or "declare":
                return [Sizing(expressions.Call(lexer.Next()))];
            case "stop" or "nimStop" or "returnType" or "print" or "nimPrint" or "cat" or "nimCat":
                Open();
                string message = lexer.Peek() is { Kind: TokenKind.Text } text ? text.Text[1..^1] : "it calls stop()";
                do
                {
                    SkipArgument();
                }
                while (lexer.Accept(","));

                lexer.Expect(")", $"to close {first.Text}(");
                return first.Text is "stop" or "nimStop" ? [new StopSyntax(first.Place, message)] : [];
            default:
                return Assignments();
        }
    }

    /// <summary><c>setSize(x, 2, 3)</c> and <c>declare(x, double(2, c(2, 3)))</c>, as assignments.</summary>
    private static AssignmentSyntax Sizing(CallSyntax call)
    {
        var sizes = call switch
        {
            { Name: "declare", Arguments: [_, { Value: CallSyntax type }] } => type.Arguments.Skip(1).ToArray(),
            { Name: "setSize", Arguments: [_, _, ..] } => Array.FindAll(call.Arguments[1..], size => size.Name is null),
            _ => null,
        };
        if (sizes is null || call.Arguments[0].Value is not ReferenceSyntax { Subscripts: [] } target)
        {
            throw call.Place.Error($"{call.Name} takes a variable, and then its {(call.Name == "declare" ? "type" : "sizes")}.");
        }

        ArgumentSyntax Plain(ExpressionSyntax value) => new(call.Place, null, value);
        ExpressionSyntax zero = new NumberSyntax(call.Place, 0);
        return new AssignmentSyntax(target, sizes is [] ? zero : new CallSyntax(
            call.Place, "nimResized",
            [Plain(call.Name == "declare" ? zero : target), Plain(new CallSyntax(call.Place, "c", sizes))]));
    }

    /// <summary><c>a &lt;- b &lt;- value</c>, in the order in which they run; or a value alone.</summary>
    private CodeSyntax[] Assignments()
    {
        var start = lexer.Peek().Place;
        List<ExpressionSyntax> parts = [expressions.Expression()];
        while (lexer.Accept("<-") || lexer.Accept("="))
        {
            parts.Add(expressions.Expression());
        }

        parts.Reverse();
        return parts is [var value] ? [new ReturnSyntax(start, value, IsBare: true)] :
        [
            .. parts.Skip(1).Select(part => part as ReferenceSyntax
                    ?? throw part.Place.Error("only a variable, or some of its elements, can be assigned."))
                .Zip(parts, (target, source) => new AssignmentSyntax(target, source)),
        ];
    }

    private void Open()
    {
        lexer.Next();
        lexer.Next();
    }

    private ExpressionSyntax Bracketed()
    {
        var keyword = lexer.Peek();
        Open();
        var value = expressions.Expression();
        lexer.Expect(")", $"to close {keyword.Text}(");
        return value;
    }

    private void SkipArgument()
    {
        for (int depth = 0; lexer.Peek().Kind != TokenKind.End && (depth > 0 || !(lexer.At(",") || lexer.At(")")));)
        {
            depth += lexer.Next().Text switch { "(" or "[" or "{" => 1, ")" or "]" or "}" => -1, _ => 0 };
        }
    }
}
