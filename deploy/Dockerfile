FROM node:24-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build

FROM node:24-slim
WORKDIR /app
COPY package.json package-lock.json ./
# The optional packages are the embedded Postgres and the spare Node, which an image does not need.
RUN npm ci --ignore-scripts --omit=dev --omit=optional
COPY bin bin
COPY prisma/migrations prisma/migrations
COPY --from=build /app/dist dist
ENV SLUICE_HOST=0.0.0.0
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["node", "bin/sluice.js"]
CMD ["gateway"]
