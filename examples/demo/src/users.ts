export class User {
  constructor(
    readonly id: number,
    readonly name: string,
  ) {
    if (name === "") throw new TypeError("a user needs a name");
  }
}

const users = [new User(1, "Ada"), new User(2, "Grace")];

function findUser(id: number): User | undefined {
  return users.find((user) => user.id === id);
}

export function greet(id: number): string {
  const user = findUser(id);
  if (!user) return "Hello, stranger";
  return `Hello, ${user.name}`;
}
