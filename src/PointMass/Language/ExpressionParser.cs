namespace PointMass.Language;

/// <summary>Reads expressions with R's precedence, which JAGS shares: <c>1:n-1</c> is <c>(1:n) - 1</c>.</summary>
internal sealed class ExpressionParser(Lexer lexer)
{
    /// <summary>The deepest nesting of brackets, operators or loops. It bounds every recursion over a syntax tree.</summary>
    public const int MaxDepth = 250;

    private int depth;

    private enum Precedence
    {
        None,
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Special,
        Range,
        Sign,
        Power,
    }

    /// <summary>See <see cref="ModelSyntax.LooseRanges"/>.</summary>
    public List<Place> LooseRanges { get; } = [];

    public ExpressionSyntax Expression() => Expression(Precedence.None);

    public ReferenceSyntax Reference(Token name) => new(name.Place, name.Text, lexer.GoesOnWith("[") ? Subscripts() : []);

    public CallSyntax Call(Token name)
    {
        lexer.Expect("(", $"after '{name.Text}'");
        var arguments = new List<ArgumentSyntax>();
        while (!lexer.Accept(")"))
        {
            if (arguments.Count > 0 && !lexer.Accept(","))
            {
                throw lexer.Unexpected($"',' or ')' in the arguments of '{name.Text}' on line {name.Place.Line}");
            }

            var first = lexer.Peek();
            string? label = null;
            if (first.Kind == TokenKind.Name && lexer.At("=", 1))
            {
                label = lexer.Next().Text;
                lexer.Next();
            }

            // Strings only name types and describe laws, so their text is of no use.
            var value = lexer.Peek().Kind == TokenKind.Text
                ? new NumberSyntax(lexer.Next().Place, double.NaN)
                : Expression();
            arguments.Add(new ArgumentSyntax(first.Place, label, value));
        }

        return new CallSyntax(name.Place, name.Text, [.. arguments]);
    }

    /// <summary>An expression, or null if its place before a comma or a closing bracket is left empty.</summary>
    public ExpressionSyntax? Optional() => lexer.At(",") || lexer.At("]") || lexer.At(")") ? null : Expression();

    private ExpressionSyntax Expression(Precedence weakest)
    {
        if (++depth > MaxDepth)
        {
            throw TooDeep(lexer.Peek().Place);
        }

        var left = Operand();
        bool compared = false;
        while (left.Height <= MaxDepth && PrecedenceOf(lexer.Peek().Text) is var precedence && precedence > weakest
            && !lexer.Peek().StartsLine)
        {
            var symbol = lexer.Next();
            if (precedence == Precedence.Comparison && compared)
            {
                throw symbol.Place.Error("comparisons cannot be chained. Write a < b && b < c.");
            }

            compared = precedence == Precedence.Comparison;
            var right = Expression(precedence == Precedence.Power ? Precedence.Sign : precedence);
            if (precedence is Precedence.Sum or Precedence.Product && (IsLooseRange(left) || IsLooseRange(right)))
            {
                LooseRanges.Add(symbol.Place);
            }

            string spelling = symbol.Text switch { "**" => "^", "&" => "&&", "|" => "||", var same => same };
            left = new OperatorSyntax(symbol.Place, spelling, [left, right]);
        }

        depth--;
        return left.Height <= MaxDepth ? left : throw TooDeep(left.Place);
    }

    private ExpressionSyntax Operand()
    {
        var token = lexer.Peek();
        if (token.Text is "-" or "+" or "!")
        {
            lexer.Next();
            var operand = Expression(token.Text == "!" ? Precedence.Not : Precedence.Sign);
            return token.Text == "+" ? operand : new OperatorSyntax(token.Place, token.Text, [operand]);
        }

        if (token.Kind == TokenKind.Number)
        {
            return new NumberSyntax(token.Place, lexer.Next().Number);
        }

        ExpressionSyntax result;
        if (lexer.Accept("("))
        {
            result = Expression();
            lexer.Expect(")", $"to close the '(' on line {token.Place.Line}");
            result = result is OperatorSyntax operation ? operation with { IsBracketed = true } : result;
        }
        else
        {
            lexer.ExpectName("a number, a name or '('");
            if (token.Text == "if")
            {
                return Conditional(token);
            }

            result = lexer.GoesOnWith("(") ? Call(token) : Reference(token);
        }

        return lexer.GoesOnWith("[") ? new SubsetSyntax(lexer.Peek().Place, result, Subscripts()) : result;
    }

    /// <summary><c>if (condition) a else b</c>, which is <c>ifelse(condition, a, b)</c>.</summary>
    private CallSyntax Conditional(Token keyword)
    {
        lexer.Expect("(", "after 'if'");
        var condition = Expression();
        lexer.Expect(")", "after the condition");
        var then = Expression();
        lexer.Expect("else", "to give the value where the condition fails");
        ExpressionSyntax[] parts = [condition, then, Expression()];
        return new CallSyntax(keyword.Place, "ifelse", [.. parts.Select(part => new ArgumentSyntax(part.Place, null, part))]);
    }

    private ExpressionSyntax?[] Subscripts()
    {
        var open = lexer.Next();
        var subscripts = new List<ExpressionSyntax?>();
        do
        {
            subscripts.Add(Optional());
        }
        while (lexer.Accept(","));

        lexer.Expect("]", $"to close the '[' on line {open.Place.Line}");
        return subscripts.Count <= 16 ? [.. subscripts] : throw open.Place.Error("an array may have at most 16 subscripts.");
    }

    private static bool IsLooseRange(ExpressionSyntax operand) => operand is OperatorSyntax { Symbol: ":", IsBracketed: false };

    private static Precedence PrecedenceOf(string symbol) => symbol switch
    {
        "||" or "|" => Precedence.Or,
        "&&" or "&" => Precedence.And,
        "<" or "<=" or ">" or ">=" or "==" or "!=" => Precedence.Comparison,
        "+" or "-" => Precedence.Sum,
        "*" or "/" => Precedence.Product,
        "%*%" or "%%" or "%/%" => Precedence.Special,
        ":" => Precedence.Range,
        "^" or "**" => Precedence.Power,
        _ => Precedence.None,
    };

    private static InputException TooDeep(Place place) =>
        place.Error($"this expression nests more than {MaxDepth} brackets or operators, which is the limit. "
            + "Name its parts, or use sum() or inprod().");
}
