"""What a deployment that faces the internet must be given."""

SHORTEST_SECRET = 50
MAKE_A_SECRET = 'python -c "import secrets; print(secrets.token_urlsafe(50))"'


def refuse_if_unsafe(secret: str, hosts: list[str], debug: bool) -> None:
    problems = []
    if len(secret) < SHORTEST_SECRET or len(set(secret)) < 10:
        problems.append(f"Set PVAPP_SECRET_KEY to {SHORTEST_SECRET} random characters or more: {MAKE_A_SECRET}")
    if not hosts or any(host == "*" or "/" in host for host in hosts):
        problems.append("Set PVAPP_ALLOWED_HOSTS to the server's names, such as pvapp.example.com.")
    if debug:
        problems.append("Unset PVAPP_DEBUG.")
    if problems:
        raise SystemExit("\n".join(["pvapp will not start with PVAPP_PUBLIC as it is.", *problems]))
